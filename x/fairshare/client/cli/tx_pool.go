package cli

import (
	"errors"
	"fmt"
	"strings"

	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/settings"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var readWeighting = terms.Enum[types.Weighting]("weighting", types.Weighting_value, "auction, auction-per-resource or assigned")

func createPoolCommand() *cobra.Command {
	var resources, denom, weighting, unit string
	cmd := txCommand(command.Help{
		Use:   "create-pool POOL",
		Short: "Create a pool, with you as its admin",
		Long: `A resource is a name and its decimals: cpu:3 is counted in thousandths, memory in whole bytes. How much there is
comes from the offers. The resources, denom, weighting and weight unit cannot be changed later. The bond comes
back when the pool closes.

For an auction choose --pricing second-price: a bid then pays only for the demand that it keeps out, not its whole spend.`,
		Examples: []string{
			"tx fairshare create-pool lab --resources cpu:3,memory,gpu:3 --devices gpu --labels model --denom uweight --round 1h --pricing second-price --from provider",
			"tx fairshare create-pool team --resources cpu:3,memory,gpu --denom uweight --round 1m --weighting assigned --turn 4h --half-life 7d --from provider",
		},
	}, func(a author, args []string) (d draft, err error) {
		if resources == "" || denom == "" || a.Flag("round") == "" {
			return d, errors.New("a pool needs --resources, --denom and --round, such as --resources cpu:3,memory --denom uweight --round 1h")
		}
		pool := types.Pool{Name: args[0], Denom: denom, Settings: types.PoolSettings{Policy: types.POLICY_PDRF}}
		if pool.Resources, err = terms.Resources(resources); err != nil {
			return d, err
		}
		if pool.Weighting, err = readWeighting(weighting); err != nil {
			return d, err
		}
		if pool.WeightUnit, err = terms.WeightUnit(strings.TrimSuffix(unit, denom)); err != nil {
			return d, err
		}
		change, err := settings.Read(a.Terms(pool), a.Cmd.Flags())
		if err != nil {
			return d, err
		}
		return draftPool(a, change.Pool)
	})
	settings.AddFlags(cmd.Flags())
	cmd.Flags().StringVar(&resources, "resources", "", "Resources with their decimals, such as cpu:3,memory,gpu:3")
	cmd.Flags().StringVar(&denom, "denom", "", "Denom that bids pay in")
	cmd.Flags().StringVar(&weighting, "weighting", "auction", "auction, auction-per-resource or assigned")
	cmd.Flags().StringVar(&unit, "weight-unit", "1", "Base units of the denom in one unit of weight; raise it for an 18-decimal denom")
	return cmd
}

func draftPool(a author, pool types.Pool) (draft, error) {
	a.notices(review.PoolNotices(pool))
	d := newDraft(pool.Name, &types.MsgCreatePool{
		Admin: a.Signer(), Name: pool.Name, Resources: pool.Resources, Denom: pool.Denom,
		Weighting: pool.Weighting, WeightUnit: pool.WeightUnit, Settings: pool.Settings,
	}, review.PoolWords(pool)...)
	if !a.live() {
		return d, nil
	}
	supply, err := banktypes.NewQueryClient(a.node).SupplyOf(a.Ctx, &banktypes.QuerySupplyOfRequest{Denom: pool.Denom})
	if err != nil {
		return d, err
	}
	if supply.Amount.IsZero() {
		a.Notice(fmt.Sprintf(`no %s exists on this chain, so nobody can pay in it, and a pool's denom cannot be changed; "query bank total-supply" lists those that do`,
			pool.Denom))
	}
	params, err := a.node.GetParams(a.Ctx)
	if err == nil && a.Signer() != governance() {
		d.holdBond(params.PoolBond, "pool")
	}
	return d, err
}

func updatePoolCommand() *cobra.Command {
	cmd := txCommand(command.Help{
		Use:   "update-pool POOL",
		Short: "Change a pool's settings",
		Long: `Only the flags that you give change, and only the reserve prices that you name. It first says how many running
tasks the change would stop. A round cannot be shortened while the pool has bids.`,
		Examples: []string{
			"tx fairshare update-pool lab --reserve gpu=10,memory=0.5/Gi --from provider",
			"tx fairshare update-pool lab --pricing second-price --payout pooled --from provider",
			`tx fairshare update-pool team --half-life 0 --labels "" --open=false --from provider`,
		},
	}, func(a author, args []string) (d draft, _ error) {
		if !settings.AnyGiven(a.Cmd.Flags()) {
			return d, errors.New("nothing to change; give a setting's flag, such as --round, --reserve or --pricing, which --help lists")
		}
		old, err := a.pool(args[0])
		if err != nil {
			return d, err
		}
		change, err := settings.Read(a.Terms(old), a.Cmd.Flags())
		if err != nil {
			return d, err
		}
		if a.Changed("devices") {
			a.notices(review.DeviceNotices(change.Pool))
		}
		msg := a.onlyNamed(
			&types.MsgUpdatePool{Admin: a.Signer(), Pool: old.Name, Settings: change.Given, Fields: strings.Join(change.Fields, ",")},
			&types.MsgUpdatePool{Admin: a.Signer(), Pool: old.Name, Settings: change.Pool.Settings})
		return newDraft(old.Name, msg, review.SettingsWords(old, change.Pool)...).stopping(), nil
	})
	settings.AddFlags(cmd.Flags())
	return readsPool(cmd)
}

func pausePoolCommand() *cobra.Command {
	const effect = "Leases end with the round that was paid for. Offers and bids stand, and nobody is charged."
	return txCommand(command.Help{
		Use:      "pause-pool POOL",
		Short:    "Stop a pool's rounds",
		Long:     effect,
		Examples: []string{"tx fairshare pause-pool lab --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft(args[0], &types.MsgPausePool{Admin: a.Signer(), Pool: args[0]}, "Pause pool "+args[0]+".", effect).stopping(), nil
	})
}

func resumePoolCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "resume-pool POOL",
		Short:    "Restart a paused pool",
		Examples: []string{"tx fairshare resume-pool lab --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft(args[0], &types.MsgResumePool{Admin: a.Signer(), Pool: args[0]},
			"Resume pool "+args[0]+". Its bids get tasks and pay again."), nil
	})
}

func transferPoolCommand() *cobra.Command {
	const effect = "You lose the admin's own admission at once: to keep your offers and bids in, first make yourself a member.\n" +
		"The pool's bond still goes back to its creator."
	return txCommand(command.Help{
		Use:      "transfer-pool POOL NEW_ADMIN",
		Short:    "Hand a pool to a new admin",
		Long:     effect,
		Examples: []string{"tx fairshare transfer-pool lab alice --from provider"},
	}, func(a author, args []string) (draft, error) {
		admin, err := a.Address(args[1])
		words := fmt.Sprintf("Hand pool %s to %s. Only that account can hand it back.", args[0], withKey(admin, args[1]))
		d := newDraft(args[0], &types.MsgTransferPool{Admin: a.Signer(), Pool: args[0], NewAdmin: admin}, words)
		d.words = append(d.words, strings.Split(effect, "\n")...)
		return d.stopping(), err
	})
}

func closePoolCommand() *cobra.Command {
	const effect = "Leases end with the round that was paid for. Earnings can still be collected afterwards."
	return txCommand(command.Help{
		Use:      "close-pool POOL",
		Short:    "Close a pool for good, and refund every deposit and bond",
		Long:     effect,
		Examples: []string{"tx fairshare close-pool lab --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft(args[0], &types.MsgClosePool{Admin: a.Signer(), Pool: args[0]},
			"Close pool "+args[0]+" for good, and refund every deposit and bond.", effect).stopping(), nil
	})
}

func removeOfferCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "remove-offer POOL PROVIDER NAME",
		Short:    "Remove an offer from your pool, and refund its provider",
		Examples: []string{"tx fairshare remove-offer lab bob node-7 --from provider"},
	}, func(a author, args []string) (draft, error) {
		provider, err := a.Address(args[1])
		return newDraft(args[0], &types.MsgRemoveOffer{Admin: a.Signer(), Pool: args[0], Provider: provider, Name: args[2]},
			fmt.Sprintf("Remove offer %s of %s from pool %s, and refund its bond.", args[2], withKey(provider, args[1]), args[0])).stopping(), err
	})
}

func removeBidCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "remove-bid POOL OWNER NAME",
		Short:    "Remove a bid from your pool, and refund its owner",
		Examples: []string{"tx fairshare remove-bid lab alice train --from provider"},
	}, func(a author, args []string) (draft, error) {
		owner, err := a.Address(args[1])
		return newDraft(args[0], &types.MsgRemoveBid{Admin: a.Signer(), Pool: args[0], Owner: owner, Name: args[2]},
			fmt.Sprintf("Remove bid %s of %s from pool %s, and refund its deposit and bond.", args[2], withKey(owner, args[1]), args[0])).stopping(), err
	})
}
