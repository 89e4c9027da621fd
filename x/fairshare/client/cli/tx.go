package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/send"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const flagPoolFile = "pool-file"

// TxCommand returns "fairshare", to go under a binary's "tx".
func TxCommand() *cobra.Command {
	cmd := group(types.ModuleName, "Run pools, offer machines and bid for tasks",
		createPoolCommand(), updatePoolCommand(), pausePoolCommand(), resumePoolCommand(), transferPoolCommand(), closePoolCommand(),
		setMemberCommand(), removeMemberCommand(), removeOfferCommand(), removeBidCommand(),
		offerCommand(), loadOffersCommand(), renewOfferCommand(), withdrawOfferCommand(), collectCommand(),
		bidCommand(), loadBidsCommand(), fundBidCommand(), cancelBidCommand(),
		updateParamsCommand(),
	)
	cmd.Long = cmd.Short + `.

Each command estimates its gas unless --gas is given, waits for its block, and fails if the chain refuses it.
With --broadcast-mode it returns as soon as the node has the transaction, as other modules' commands do.`
	return cmd
}

// signingCommand returns a command with the SDK's transaction flags.
func signingCommand(h help, run func(s *session, args []string) error) *cobra.Command {
	cmd := newCommand(h, txContext, func(s *session, args []string) error {
		if s.client.FromAddress.Empty() {
			return errors.New("no account to sign with; name a key with --from")
		}
		return run(s, args)
	})
	flags.AddTxFlagsToCmd(cmd)
	cmd.Flag(flags.FlagGas).Usage = fmt.Sprintf(
		"Gas limit of a transaction, or auto (default: auto, or %d with --generate-only or --offline)", send.UnestimatedGas)
	return cmd
}

func txContext(cmd *cobra.Command) (client.Context, error) {
	clientCtx, err := client.GetClientTxContext(cmd)
	switch from := cmd.Flag(flags.FlagFrom).Value; {
	case errors.Is(err, sdkerrors.ErrKeyNotFound):
		err = fmt.Errorf(`--from %.100q is no key in the keyring; see "keys list", --home and --keyring-backend`, from)
	case err != nil && strings.Contains(err.Error(), "in simulation mode"):
		err = fmt.Errorf(`--dry-run opens no keyring; give --from the address of %.100q, which "keys show" prints`, from)
	}
	return clientCtx, err
}

// txCommand returns a command that sends the one message that build makes.
func txCommand(h help, build func(s *session, args []string) (sdk.Msg, error)) *cobra.Command {
	return signingCommand(h, func(s *session, args []string) error {
		msg, err := build(s, args)
		if err != nil {
			return err
		}
		return s.send(msg)
	})
}

func (s *session) signer() string { return s.client.FromAddress.String() }

func (s *session) send(msg sdk.Msg) error {
	sender, err := send.New(s.client, s.cmd.Flags())
	if err != nil {
		return err
	}
	if s.client.IsAux {
		return tx.GenerateOrBroadcastTxCLI(s.client, s.cmd.Flags(), msg)
	}
	prepared, err := sender.Prepare(s.ctx, msg)
	if err != nil {
		return err
	}
	text, err := prepared.JSON()
	switch {
	case err != nil:
		return err
	case s.client.GenerateOnly:
		return s.println(string(text))
	case s.client.Simulate && s.wantsJSON():
		return s.println(fmt.Sprintf(`{"gas_estimate":"%d"}`, prepared.Gas()))
	case s.client.Simulate:
		return s.println(tx.GasEstimateResponse{GasEstimate: prepared.Gas()}.String())
	}
	if err := s.confirm(string(text) + "\nSign and send this transaction?"); err != nil {
		return err
	}
	deliver := prepared.Commit
	if s.changed(flags.FlagBroadcastMode) {
		deliver = prepared.Broadcast
	}
	response, err := deliver(s.ctx)
	if response == nil {
		return err
	}
	return errors.Join(err, s.print(response, receipt(response)))
}

// receipt keeps the SDK's names for the fields that people look for, and adds the tokens that came back.
func receipt(response *sdk.TxResponse) *table.Table {
	t := table.New()
	t.Row("code:", fmt.Sprint(response.Code))
	if response.Height > 0 {
		t.Row("height:", fmt.Sprint(response.Height))
	}
	t.Row("txhash:", response.TxHash)
	for _, event := range response.Events {
		typed, _ := sdk.ParseTypedEvent(event) // other modules' events are not typed
		switch e := typed.(type) {
		case *types.EventBidPlaced:
			t.Row("deposit:", e.Deposit.String())
		case *types.EventBidFunded:
			t.Row("deposit:", e.Deposit.String())
		case *types.EventBidRemoved:
			if e.Reason != types.REMOVAL_OUTBID {
				t.Row("refund:", e.Refund.String())
			}
		case *types.EventCollected:
			t.Row("collected:", e.Amount.String())
		}
		for _, attribute := range event.Attributes {
			if event.Type == "submit_proposal" && attribute.Key == "proposal_id" {
				t.Row("proposal:", attribute.Value)
			}
		}
	}
	return t
}

// readsPool marks a command that calls session.pool.
func readsPool(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().String(flagPoolFile, "", `The output of "query fairshare pool POOL --output json", in place of asking a node`)
	return cmd
}

// online reports whether a command may ask the node.
func (s *session) online() bool { return !s.client.Offline && !s.changed(flagPoolFile) }

// pool returns the pool whose units and settings a message is written in.
func (s *session) pool(name string) (types.Pool, error) {
	if s.online() {
		return s.node.GetPool(s.ctx, name)
	}
	if !s.changed(flagPoolFile) {
		return types.Pool{}, fmt.Errorf(`offline, the pool's units are unknown; save "query fairshare pool %s --output json" and pass it as --%s`,
			name, flagPoolFile)
	}
	path := s.cmd.Flag(flagPoolFile).Value.String()
	text, err := s.files(nil).Text(path)
	if err != nil {
		return types.Pool{}, err
	}
	var saved types.QueryPoolResponse
	if err := s.client.Codec.UnmarshalJSON([]byte(text), &saved); err != nil {
		return types.Pool{}, fmt.Errorf(`%s is not the output of "query fairshare pool %s --output json": %w`, path, name, err)
	}
	if saved.Pool.Name != name {
		return types.Pool{}, fmt.Errorf("%s describes pool %.80q, not %.80q", path, saved.Pool.Name, name)
	}
	return saved.Pool, saved.Pool.Validate()
}
