package cli

import (
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const flagPoolFile = "pool-file"

// TxCommand returns "fairshare", to go under a binary's "tx".
func TxCommand() *cobra.Command {
	cmd := command.Group(types.ModuleName, "Run pools, offer machines and bid for tasks",
		createPoolCommand(), updatePoolCommand(), pausePoolCommand(), resumePoolCommand(), transferPoolCommand(), closePoolCommand(),
		admitCommand(), setMemberCommand(), removeMemberCommand(), setGroupCommand(), removeGroupCommand(),
		removeOfferCommand(), removeBidCommand(),
		offerCommand(), loadOffersCommand(), renewOfferCommand(), withdrawOfferCommand(), collectCommand(),
		bidCommand(), loadBidsCommand(), fundBidCommand(), setDemandCommand(), cancelBidCommand(),
		grantCommand(), revokeCommand(), updateParamsCommand(),
	)
	cmd.Long = cmd.Short + `.

Each command says what it will do and asks before it signs, unless --yes is given. It estimates its gas unless
--gas is given, waits for its block, and fails if the chain refuses it.
With --broadcast-mode it returns as soon as the node has the transaction.`
	return cmd
}

// signingCommand returns a command with the SDK's transaction flags.
func signingCommand(h command.Help, run func(s *session, args []string) error) *cobra.Command {
	cmd := command.New(h, command.TxContext, func(r *command.Run, args []string) error {
		if r.Client.FromAddress.Empty() {
			return errors.New("no account to sign with; name a key with --from")
		}
		return run(newSession(r), args)
	})
	flags.AddTxFlagsToCmd(cmd)
	cmd.Flag(flags.FlagGas).Usage = fmt.Sprintf(
		"Gas limit of a transaction, or auto (default: auto, or %d with --generate-only or --offline)", send.UnestimatedGas)
	return cmd
}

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

// txCommand returns a command that sends the transaction that build drafts. If another transaction of the account
// comes between, build runs again on the state after it.
func txCommand(h command.Help, build func(s *session, args []string) (draft, error)) *cobra.Command {
	return signingCommand(h, func(s *session, args []string) error {
		return s.try(func(attempt *send.Attempt) error {
			d, err := build(s, args)
			if err != nil {
				return err
			}
			return s.send(attempt, d)
		})
	})
}

func (s *session) notices(notices []review.Notice) {
	for _, notice := range notices {
		s.Notice(notice.Text)
	}
}

func (s *session) params() (types.Params, error) {
	reply, err := s.node.Params(s.Ctx, &types.QueryParamsRequest{})
	if err != nil {
		return types.Params{}, err
	}
	return reply.Params, nil
}

// found turns the error of a query for one record into whether there is one.
func found(err error) (bool, error) {
	if node.IsNotFound(err) {
		return false, nil
	}
	return err == nil, err
}

// readsPool marks a command that calls session.pool.
func readsPool(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().String(flagPoolFile, "", `The output of "query fairshare pool POOL --output json", in place of asking a node`)
	return cmd
}

// online reports whether a command may ask the node.
func (s *session) online() bool { return !s.Client.Offline && !s.Changed(flagPoolFile) }

// live reports whether the transaction goes to the node from here. A command that can be written without a node
// looks things up only then.
func (s *session) live() bool { return s.online() && !s.Client.GenerateOnly && !s.Client.IsAux }

// pool returns the pool whose units and settings a message is written in.
func (s *session) pool(name string) (types.Pool, error) {
	if s.online() {
		return s.node.GetPool(s.Ctx, name)
	}
	if !s.Changed(flagPoolFile) {
		return types.Pool{}, fmt.Errorf(`offline, the pool's units are unknown; save "query fairshare pool %s --output json" and pass it as --%s`,
			name, flagPoolFile)
	}
	path := s.Flag(flagPoolFile)
	text, err := s.Files(types.Pool{}, listfile.Mapping{}).Text(path)
	if err != nil {
		return types.Pool{}, err
	}
	var saved types.QueryPoolResponse
	if err := s.Client.Codec.UnmarshalJSON([]byte(text), &saved); err != nil {
		return types.Pool{}, fmt.Errorf(`%s is not the output of "query fairshare pool %s --output json": %w`, path, name, err)
	}
	if saved.Pool.Name != name {
		return types.Pool{}, fmt.Errorf("%s describes pool %.80q, not %.80q", path, saved.Pool.Name, name)
	}
	return saved.Pool, saved.Pool.Validate()
}
