package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/update"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func updateParamsCommand() *cobra.Command {
	var authority, title, summary, deposit string
	cmd := txCommand(command.Help{
		Use:   "update-params",
		Short: "Propose new parameters to governance",
		Long: `The proposal changes only the parameters whose flags you give. If --from is the authority itself, the message
is sent as it is; with --generate-only, that gives it to put in a larger proposal.`,
		Examples: []string{`tx fairshare update-params --max-bids 20000 --title "Allow 20,000 bids a pool" --deposit 10000000stake --from alice`},
	}, func(a author, _ []string) (d draft, err error) {
		named := &types.MsgUpdateParams{}
		var fields, changes []string
		settings.ParamFlags(&named.Params).VisitAll(func(flag *pflag.Flag) {
			if a.Changed(flag.Name) {
				err = errors.Join(err, flag.Value.Set(a.Flag(flag.Name)))
				fields, changes = append(fields, settings.ParamField(flag)), append(changes, flag.Name+" to "+a.Flag(flag.Name))
			}
		})
		if err != nil || len(changes) == 0 {
			return d, cmp.Or(err, errors.New("nothing to change; give a parameter's flag, such as --max-bids 20000"))
		}
		named.Fields = strings.Join(fields, ",")
		if named.Authority, err = a.Address(cmp.Or(authority, governance())); err != nil {
			return d, err
		}
		params, err := mergedParams(a, named)
		if err != nil {
			return d, err
		}
		msg, change := a.onlyNamed(named, &types.MsgUpdateParams{Authority: named.Authority, Params: params}), strings.Join(changes, ", ")
		if named.Authority == a.Signer() {
			return newDraft("", msg, "Set "+change+"."), nil
		}
		coins, err := sdk.ParseCoinsNormalized(deposit)
		if err != nil {
			return d, fmt.Errorf("--deposit: %w", err)
		}
		proposal, err := govv1.NewMsgSubmitProposal([]sdk.Msg{msg}, coins, a.Signer(), "",
			cmp.Or(title, "Update the fairshare parameters"), cmp.Or(summary, "Set "+change+"."), false)
		d = newDraft("", proposal, "Propose to governance to set "+change+".", "The proposal's deposit is "+cmp.Or(coins.String(), "nothing")+".")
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

// mergedParams returns what a message would make of the chain's parameters, or offline of the default ones, and checks that.
func mergedParams(a author, msg *types.MsgUpdateParams) (params types.Params, err error) {
	if params = types.DefaultParams(); !a.Client.Offline {
		if params, err = a.node.GetParams(a.Ctx); err != nil {
			return params, err
		}
	}
	if params, err = update.Params(params, msg.Params, msg.Fields); err != nil {
		return params, err
	}
	return params, params.Validate()
}
