package command

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Run is one run of a command. Results go to standard output, and all else to standard error.
type Run struct {
	Cmd    *cobra.Command
	Ctx    context.Context
	Client client.Context
	Start  time.Time

	Accounts
	Dialog
	Printer
}

// NewRun is for a command that New did not declare.
func NewRun(cmd *cobra.Command, clientCtx client.Context) *Run {
	return &Run{
		Cmd: cmd, Ctx: cmd.Context(), Client: clientCtx, Start: time.Now(),
		Accounts: Accounts{clientCtx}, Dialog: Dialog{cmd, clientCtx, map[string]bool{}}, Printer: Printer{cmd.OutOrStdout(), clientCtx},
	}
}

// Changed reports whether a flag was given.
func (r *Run) Changed(flag string) bool { return r.Cmd.Flags().Changed(flag) }

// Flag returns the value of a flag, as text.
func (r *Run) Flag(name string) string { return r.Cmd.Flag(name).Value.String() }

// UntilSignal makes Ctx end at Ctrl-C or SIGTERM, for a command that runs until then.
func (r *Run) UntilSignal() (stop func()) {
	r.Ctx, stop = signal.NotifyContext(r.Ctx, os.Interrupt, syscall.SIGTERM)
	return stop
}

// Terms returns a reader of what is typed in a pool's units.
func (r *Run) Terms(pool types.Pool) terms.Reader { return terms.Reader{Pool: pool, Notify: r.Notice} }

// Files returns a reader of files of a pool's offers or bids.
func (r *Run) Files(pool types.Pool, mapping listfile.Mapping) listfile.Reader {
	return listfile.Reader{Stdin: r.Cmd.InOrStdin(), Resources: view.ResourceNames(pool), LabelKeys: pool.LabelKeys(), Mapping: mapping, Notify: r.Notice}
}
