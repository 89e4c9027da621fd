package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/address"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func updateParamsCommand() *cobra.Command {
	var authority, title, summary, deposit string
	cmd := txCommand(command.Help{
		Use:   "update-params",
		Short: "Propose new parameters to governance",
		Long: `The proposal holds the chain's current parameters, changed by the flags that you give. If --from is the
authority itself, the message is sent as it is; with --generate-only, that gives it to put in a larger proposal.`,
		Examples: []string{`tx fairshare update-params --max-bids 20000 --title "Allow 20,000 bids a pool" --deposit 10000000stake --from alice`},
	}, func(a author, _ []string) (draft, error) {
		params, changes, err := changedParams(a)
		if err != nil {
			return draft{}, err
		}
		msg := &types.MsgUpdateParams{Params: params}
		if msg.Authority, err = a.Address(cmp.Or(authority, governance())); err != nil {
			return draft{}, err
		}
		change := strings.Join(changes, ", ")
		if msg.Authority == a.Signer() {
			return newDraft("", msg, "Set "+change+"."), nil
		}
		coins, err := sdk.ParseCoinsNormalized(deposit)
		if err != nil {
			return draft{}, fmt.Errorf("--deposit: %w", err)
		}
		proposal, err := govv1.NewMsgSubmitProposal([]sdk.Msg{msg}, coins, a.Signer(), "",
			cmp.Or(title, "Update the fairshare parameters"), cmp.Or(summary, "Set "+change+"."), false)
		d := newDraft("", proposal, "Propose to governance to set "+change+".", "The proposal's deposit is "+cmp.Or(coins.String(), "nothing")+".")
		d.cost = coins
		return d, err
	})
	cmd.Flags().AddFlagSet(settings.ParamFlags(&types.Params{}))
	cmd.Flags().StringVar(&authority, "authority", "", "Account that may set the parameters (default: governance)")
	cmd.Flags().StringVar(&title, "title", "", "Title of the proposal")
	cmd.Flags().StringVar(&summary, "summary", "", "Summary of the proposal (default: the changes)")
	cmd.Flags().StringVar(&deposit, "deposit", "", "Deposit of the proposal")
	return cmd
}

func governance() string { return sdk.AccAddress(address.Module(govtypes.ModuleName)).String() }

// changedParams returns the chain's parameters with the given flags applied, and those flags in words.
func changedParams(a author) (types.Params, []string, error) {
	if a.Client.Offline {
		return types.Params{}, nil, errors.New("the message repeats the chain's other parameters; use --generate-only with a node, then sign offline")
	}
	params, err := a.node.GetParams(a.Ctx)
	if err != nil {
		return types.Params{}, nil, err
	}
	var changes []string
	settings.ParamFlags(&params).VisitAll(func(flag *pflag.Flag) {
		if a.Changed(flag.Name) {
			value := a.Flag(flag.Name)
			changes, err = append(changes, flag.Name+" to "+value), errors.Join(err, flag.Value.Set(value))
		}
	})
	if len(changes) == 0 {
		return types.Params{}, nil, errors.New("nothing to change; give a parameter's flag, such as --max-bids 20000")
	}
	return params, changes, errors.Join(err, params.Validate())
}
