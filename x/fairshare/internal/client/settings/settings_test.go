package settings

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var protoName = regexp.MustCompile(`,name=(\w+)`)

// paths lists a message's fields, and in place of an optional part the fields in it.
func paths(message reflect.Type, prefix string) (all []string) {
	for field := range message.Fields() {
		path := prefix + protoName.FindStringSubmatch(field.Tag.Get("protobuf"))[1]
		if field.Type.Kind() == reflect.Pointer && strings.HasSuffix(field.Type.Elem().PkgPath(), "fairshare/types") {
			all = append(all, paths(field.Type.Elem(), path+".")...)
		} else {
			all = append(all, path)
		}
	}
	return all
}

func TestEverySettingHasARow(t *testing.T) {
	var rows []string
	for _, s := range Pool {
		rows = append(rows, s.field)
	}
	require.ElementsMatch(t, paths(reflect.TypeFor[types.PoolSettings](), ""), rows)
}

func TestEveryParameterHasAFlag(t *testing.T) {
	var flags []string
	ParamFlags(&types.Params{}).VisitAll(func(flag *pflag.Flag) { flags = append(flags, strings.ReplaceAll(flag.Name, "-", "_")) })
	require.ElementsMatch(t, paths(reflect.TypeFor[types.Params](), ""), flags)
}
