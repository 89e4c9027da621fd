package autocmd

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// fields is a request as JSON, which the chain's codec turns into the request's own type.
type fields map[protoreflect.Name]json.RawMessage

// flagged returns the fields that are neither arguments nor the one that the caller fills.
func (m method) flagged(except protoreflect.Name) []protoreflect.FieldDescriptor {
	var flagged []protoreflect.FieldDescriptor
	for i := range m.Input().Fields().Len() {
		if field := m.Input().Fields().Get(i); field.Name() != except && !slices.Contains(m.arguments, field) {
			flagged = append(flagged, field)
		}
	}
	return flagged
}

func (m method) flagName(field protoreflect.FieldDescriptor) string {
	name := string(field.Name())
	return cmp.Or(m.options.GetFlagOptions()[name].GetName(), strings.ReplaceAll(name, "_", "-"))
}

func (m method) addFlags(cmd *cobra.Command, except protoreflect.Name) {
	for _, field := range m.flagged(except) {
		name, usage := m.flagName(field), "The request's "+string(field.Name())
		if field.Enum() != nil {
			usage += ": " + strings.Join(choices(field.Enum()), ", ")
		}
		if field.Kind() == protoreflect.BoolKind {
			cmd.Flags().Bool(name, false, usage)
		} else {
			cmd.Flags().String(name, "", usage)
		}
	}
}

func (m method) read(clientCtx client.Context, cmd *cobra.Command, args []string, except protoreflect.Name) (fields, error) {
	texts := map[protoreflect.FieldDescriptor][]string{}
	for i, arg := range args {
		field := m.arguments[min(i, len(m.arguments)-1)] // The last may take many.
		texts[field] = append(texts[field], arg)
	}
	for _, field := range m.flagged(except) {
		if flag := cmd.Flag(m.flagName(field)); flag.Changed {
			texts[field] = []string{flag.Value.String()}
		}
	}

	read := fields{}
	for field, list := range texts {
		values := make([]json.RawMessage, len(list))
		for i, text := range list {
			var err error
			if values[i], err = encode(clientCtx, field, text); err != nil {
				return nil, fmt.Errorf("%s: %w", m.flagName(field), err)
			}
		}
		read[field.Name()] = values[0]
		if field.IsList() {
			encoded, err := json.Marshal(values)
			if err != nil {
				return nil, err
			}
			read[field.Name()] = encoded
		}
	}
	return read, nil
}

func (f fields) message(clientCtx client.Context, descriptor protoreflect.MessageDescriptor) (proto.Message, error) {
	message, err := newMessage(descriptor)
	if err != nil {
		return nil, err
	}
	encoded, err := json.Marshal(f)
	if err != nil {
		return nil, err
	}
	return message, clientCtx.Codec.UnmarshalJSON(encoded, message)
}

// newMessage prefers gogoproto's type, which the codec knows. A few services have only Google's, and the app's
// configuration needs it: gogoproto's refuses the modules' settings, which are in no interface registry.
func newMessage(descriptor protoreflect.MessageDescriptor) (proto.Message, error) {
	name := descriptor.FullName()
	var pointer reflect.Type
	if name.Parent() != "cosmos.app.v1alpha1" {
		pointer = proto.MessageType(string(name))
	}
	if modern, err := protoregistry.GlobalTypes.FindMessageByName(name); pointer == nil && err == nil {
		pointer = reflect.TypeOf(modern.Zero().Interface())
	}
	if pointer != nil {
		if message, ok := reflect.TypeAssert[proto.Message](reflect.New(pointer.Elem())); ok {
			return message, nil
		}
	}
	return nil, fmt.Errorf("this binary has no type for %s", name)
}
