package cli_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/cli"
)

var shellWord = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	for prefix, group := range map[string]func() *cobra.Command{
		"fairshared tx fairshare": cli.TxCommand, "fairshared query fairshare": cli.QueryCommand, "fairshared provider": cli.ProviderCommand,
	} {
		for _, cmd := range group().Commands() {
			require.NotEmpty(t, strings.TrimSpace(cmd.Example), cmd.Name())
			for example := range strings.Lines(cmd.Example) {
				line, _, _ := strings.Cut(example, " > ")
				rest, found := strings.CutPrefix(strings.TrimSpace(line), prefix+" "+cmd.Name())
				require.True(t, found, example)
				fresh, _, err := group().Find([]string{cmd.Name()})
				require.NoError(t, err)
				require.NoError(t, fresh.ParseFlags(shellWord.FindAllString(rest, -1)), example)
				require.NoError(t, fresh.ValidateArgs(fresh.Flags().Args()), example)
				require.NoError(t, fresh.ValidateFlagGroups(), example)
			}
		}
	}
}
