package settings

import (
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func TestEverySettingHasARow(t *testing.T) {
	var rows []string
	for _, s := range Pool {
		rows = append(rows, s.field)
	}
	require.ElementsMatch(t, update.Fields[types.PoolSettings](), rows)
}

func TestEveryParameterHasAFlag(t *testing.T) {
	var flags []string
	ParamFlags(&types.Params{}).VisitAll(func(flag *pflag.Flag) { flags = append(flags, ParamField(flag)) })
	require.ElementsMatch(t, update.Fields[types.Params](), flags)
}
