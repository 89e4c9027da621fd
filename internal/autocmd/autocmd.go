// Package autocmd makes commands from the descriptions that the SDK's modules give in AutoCLIOptions. Those modules
// have no query commands of their own, and lack a few transactions.
package autocmd

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Module describes its commands.
type Module interface {
	AutoCLIOptions() *autocliv1.ModuleOptions
}

// Group returns a command that only holds others.
func Group(name, short string) *cobra.Command {
	return &cobra.Command{Use: name, Short: short, DisableFlagParsing: true, SuggestionsMinimumDistance: 2, RunE: client.ValidateCmd}
}

// Add puts a module's commands in groups of its name under query and tx. A command that is there already stays.
// Messages that only governance may send are left to "tx gov submit-proposal".
func Add(query, tx *cobra.Command, name string, module Module) error {
	options := module.AutoCLIOptions()
	if err := addService(query, Group(name, "Read the "+name+" module"), options.GetQuery(), method.query); err != nil {
		return err
	}
	return addService(tx, Group(name, "Transactions of the "+name+" module"), options.GetTx(), method.transaction)
}

func addService(parent, group *cobra.Command, service *autocliv1.ServiceCommandDescriptor, build func(method) *cobra.Command) error {
	if custom := child(parent, group.Name()); custom != nil {
		if !service.GetEnhanceCustomCommand() {
			return nil
		}
		group = custom
	}
	for _, options := range service.GetRpcCommandOptions() {
		if options.GetSkip() || options.GetGovProposal() {
			continue
		}
		m, err := describe(service.GetService(), options)
		if err != nil {
			return err
		}
		if name, _, _ := strings.Cut(m.use(), " "); child(group, name) == nil {
			group.AddCommand(build(m))
		}
	}
	for name, inner := range service.GetSubCommands() {
		if err := addService(group, Group(name, "Calls of "+inner.GetService()), inner, build); err != nil {
			return err
		}
	}
	if group.HasSubCommands() && !group.HasParent() {
		parent.AddCommand(group)
	}
	return nil
}

func child(parent *cobra.Command, name string) *cobra.Command {
	for _, cmd := range parent.Commands() {
		if cmd.Name() == name {
			return cmd
		}
	}
	return nil
}

// method is a call of a gRPC service, and how its command looks.
type method struct {
	protoreflect.MethodDescriptor
	options *autocliv1.RpcCommandOptions
	// arguments are the request's fields that go by position. The rest are flags.
	arguments []protoreflect.FieldDescriptor
}

func describe(service string, options *autocliv1.RpcCommandOptions) (method, error) {
	name := protoreflect.FullName(service + "." + options.GetRpcMethod())
	found, err := proto.HybridResolver.FindDescriptorByName(name)
	descriptor, ok := found.(protoreflect.MethodDescriptor)
	if !ok {
		return method{}, fmt.Errorf("%s is not a method: %w", name, err)
	}
	m := method{MethodDescriptor: descriptor, options: options}
	for _, argument := range options.GetPositionalArgs() {
		field := m.Input().Fields().ByName(protoreflect.Name(argument.GetProtoField()))
		if field == nil {
			return method{}, fmt.Errorf("%s has no field %s", m.Input().FullName(), argument.GetProtoField())
		}
		m.arguments = append(m.arguments, field)
	}
	return m, nil
}

var wordBreak = regexp.MustCompile(`([a-z])([A-Z])`)

func (m method) use() string {
	return cmp.Or(m.options.GetUse(), strings.ToLower(wordBreak.ReplaceAllString(string(m.Name()), "$1-$2")))
}

func (m method) command() *cobra.Command {
	return &cobra.Command{
		Use:        m.use(),
		Aliases:    m.options.GetAlias(),
		Short:      m.options.GetShort(),
		Long:       m.options.GetLong(),
		Example:    m.options.GetExample(),
		Deprecated: m.options.GetDeprecated(),
		Args:       m.checkArguments,
	}
}

func (m method) checkArguments(cmd *cobra.Command, args []string) error {
	least, most := 0, len(m.arguments)
	for _, argument := range m.options.GetPositionalArgs() {
		switch {
		case argument.GetVarargs():
			most = max(most, len(args))
		case !argument.GetOptional():
			least++
		}
	}
	if len(args) < least || len(args) > most {
		return fmt.Errorf("wrong number of arguments (%d); use %q", len(args), cmd.UseLine())
	}
	return nil
}
