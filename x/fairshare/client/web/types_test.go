package web_test

import (
	"cmp"
	"encoding/json"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
)

// The generated types have the fields that a node writes, and allow null just where a node writes it for an empty message.
func TestTypesMatchWhatANodeWrites(t *testing.T) {
	declarations, err := os.ReadFile("ui/api.d.ts")
	require.NoError(t, err)
	messages := regexp.MustCompile(`export type (\w+) = \{\n([^}]*)`).FindAllStringSubmatch(string(declarations), -1)
	require.NotEmpty(t, messages)
	for _, match := range messages {
		name, declared := match[1], map[string]bool{}
		for line := range strings.Lines(match[2]) {
			field, text, _ := strings.Cut(strings.TrimSpace(line), ":")
			declared[field] = strings.HasSuffix(text, "| null;")
		}

		pointer := cmp.Or(proto.MessageType("fairshare.v1."+name), proto.MessageType("cosmos.base.v1beta1."+name),
			proto.MessageType("cosmos.base.query.v1beta1."+name))
		require.NotNil(t, pointer, "%s is no message; run make proto", name)
		message, _ := reflect.TypeAssert[proto.Message](reflect.New(pointer.Elem()))
		// The gateway gets its replies in binary, which turns nil decimals into zeros.
		binary, err := proto.Marshal(message)
		require.NoError(t, err)
		require.NoError(t, proto.Unmarshal(binary, message))
		text, err := codec.ProtoMarshalJSON(message, nil)
		require.NoError(t, err)

		var values map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(text, &values))
		written := map[string]bool{}
		for field, value := range values {
			written[field] = string(value) == "null"
		}
		require.Equal(t, written, declared, "%s; run make proto", name)
	}
}
