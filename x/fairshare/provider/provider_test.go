package provider_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider"
	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
)

// An extra is a back end that a binary brings.
type extra struct{ agent.Backend }

func (extra) AddFlags(flags *pflag.FlagSet) { flags.Bool("extra", false, "") }

func (extra) Check(flags *pflag.FlagSet) (bool, error) {
	if flags.Changed("extra") {
		return true, errors.New("--extra needs more")
	}
	return false, nil
}

func TestEachBackEndChecksItsFlags(t *testing.T) {
	for line, want := range map[string]string{
		"":        "nothing to do without a key; pass --slurm, --quota-file or --leases-file",
		"--slurm": "--slurm needs --slurm-users",
		"--slurm --slurm-users u --slurm-grace -1s": "--slurm-grace must be at least 0",
		"--leases-file a --slurm-cancel":            "--slurm-cancel has no effect without --slurm",
		"--leases-file a --demand-hold 1s":          "--demand-hold has no effect without --slurm",
		"--leases-file a --quota-file ./a":          "--quota-file and --leases-file name the same file",
		"--slurm --slurm-users u --on-change true":  "--on-change runs when a file changes; name one with --quota-file or --leases-file",
		"--extra": "--extra needs more",
	} {
		cmd := provider.Command(extra{})
		cmd.SetErr(io.Discard)
		cmd.SetContext(t.Context())
		require.NoError(t, client.SetCmdClientContext(cmd, client.Context{HomeDir: t.TempDir()}))
		cmd.SetArgs(append(strings.Fields("run lab --preview --keyring-backend= "+line), "--provider", sdk.AccAddress("a provider's address").String()))
		require.ErrorContains(t, cmd.Execute(), want, line)
	}
}
