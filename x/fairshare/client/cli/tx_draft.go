package cli

import (
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const flagPoolFile = "pool-file"

// A draft is a transaction that has not been signed yet.
type draft struct {
	msgs []sdk.Msg
	// words say what it does, a sentence a line, to whoever is asked to sign it.
	words []string
	// cost leaves the signer's account, besides the fee.
	cost sdk.Coins
	// pool is where it counts from the next round, if anywhere.
	pool string
	// mayStop asks for a forecast of the pool's tasks that it would stop.
	mayStop bool
}

// newDraft returns the draft of one message.
func newDraft(pool string, msg sdk.Msg, words ...string) draft {
	return draft{msgs: []sdk.Msg{msg}, words: words, pool: pool}
}

// stopping marks a draft that can stop running tasks.
func (d draft) stopping() draft {
	d.mayStop = true
	return d
}

// holdBond adds the bond of something new to a draft.
func (d *draft) holdBond(bond sdk.Coin, of string) {
	if bond.IsPositive() {
		d.cost = d.cost.Add(bond)
		d.words = append(d.words, fmt.Sprintf("You pay a bond of %s, which comes back when the %s goes.", bond, of))
	}
}

// An author writes drafts from a command's flags, and from the chain as far as the flags let it ask.
type author struct {
	*command.Run
	node *node.Node
}

func (a author) notices(notices []review.Notice) {
	for _, notice := range notices {
		a.Notice(notice.Text)
	}
}

// readsPool marks a command that calls author.pool.
func readsPool(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().String(flagPoolFile, "", `The output of "query fairshare pool POOL --output json", in place of asking a node`)
	return cmd
}

// online reports whether a command may ask the node.
func (a author) online() bool { return !a.Client.Offline && !a.Changed(flagPoolFile) }

// asksNode reports whether a command uses the node at all, if only to send to it.
func asksNode(r *command.Run) bool {
	return !r.Client.Offline && (!r.Client.GenerateOnly || !r.Changed(flagPoolFile))
}

// live reports whether the transaction goes to the node from here. A command that can be written without a node
// looks things up only then.
func (a author) live() bool { return a.online() && !a.Client.GenerateOnly && !a.Client.IsAux }

// pool returns the pool whose units and settings a message is written in.
func (a author) pool(name string) (types.Pool, error) {
	if a.online() {
		return a.node.GetPool(a.Ctx, name)
	}
	if !a.Changed(flagPoolFile) {
		return types.Pool{}, fmt.Errorf(`offline, the pool's units are unknown; save "query fairshare pool %s --output json" and pass it as --%s`,
			name, flagPoolFile)
	}
	path := a.Flag(flagPoolFile)
	text, err := a.Files(types.Pool{}, listfile.Mapping{}).Text(path)
	if err != nil {
		return types.Pool{}, err
	}
	var saved types.QueryPoolResponse
	if err := a.Client.Codec.UnmarshalJSON([]byte(text), &saved); err != nil {
		return types.Pool{}, fmt.Errorf(`%s is not the output of "query fairshare pool %s --output json": %w`, path, name, err)
	}
	if saved.Pool.Name != name {
		return types.Pool{}, fmt.Errorf("%s describes pool %.80q, not %.80q", path, saved.Pool.Name, name)
	}
	return saved.Pool, saved.Pool.Validate()
}

// onlyNamed returns a message that names the fields which it changes, or the whole record for a chain too old for that.
func (a author) onlyNamed(named, whole sdk.Msg) sdk.Msg {
	if !asksNode(a.Run) || !send.TooNew(a.Ctx, a.Client, named) {
		return named
	}
	a.Notice("the chain's release takes only whole records, so this message also repeats what you left out, and undoes any change made to that before it runs")
	return whole
}

// takesExpiry marks a command that calls author.expiry.
func takesExpiry(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().String("expires", "", "Expiry, as a length of time from now (24h, 7d) or an RFC 3339 time")
	return cmd
}

// expiry is the same in every attempt.
func (a author) expiry() (*time.Time, error) { return terms.Expiry(a.Flag("expires"), a.Start) }
