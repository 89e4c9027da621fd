package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// settingsFlags are the flags of create-pool that update-pool has too.
type settingsFlags struct {
	round, policy, reserve string
	open, restrictTenants  bool
}

func (f *settingsFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.round, "round", "", "Length of a round, such as 30s, 1h or 7d")
	cmd.Flags().StringVar(&f.policy, "policy", "", "pdrf (as a pool starts), minmax, or with assigned weighting drf")
	cmd.Flags().StringVar(&f.reserve, "reserve", "", "Least prices per unit and round, such as cpu=2,memory=0.5/Gi; 0 for none")
	cmd.Flags().BoolVar(&f.open, "open", false, "Let anyone offer machines, not only admitted providers")
	cmd.Flags().BoolVar(&f.restrictTenants, "restrict-tenants", false, "Let only admitted tenants bid")
}

// apply changes the settings whose flags were given, and checks the pool.
func (f *settingsFlags) apply(s *session, pool *types.Pool) (err error) {
	settings := &pool.Settings
	if s.changed("round") {
		if settings.RoundDuration, err = terms.Duration(f.round); err != nil {
			return fmt.Errorf("--round: %w", err)
		}
	}
	if s.changed("policy") {
		if settings.Policy, err = terms.Policy(f.policy); err != nil {
			return err
		}
	}
	if s.changed("reserve") {
		if settings.ReservePrices, err = s.terms(*pool).ReservePrices(f.reserve); err != nil {
			return err
		}
	}
	if s.changed("open") {
		settings.Open = f.open
	}
	if s.changed("restrict-tenants") {
		settings.RestrictTenants = f.restrictTenants
	}
	return pool.Validate()
}

func createPoolCommand() *cobra.Command {
	var (
		settings                          settingsFlags
		resources, denom, weighting, unit string
	)
	cmd := txCommand(help{
		use:   "create-pool POOL",
		short: "Create a pool, with you as its admin",
		long: `A resource is a name and its decimals: cpu:3 is counted in thousandths, memory in whole bytes.
The resources, denom, weighting and weight unit cannot be changed later. The bond comes back when the pool closes.`,
		examples: []string{
			"tx fairshare create-pool lab --resources cpu:3,memory,gpu:3 --denom uweight --round 1h --from provider",
			"tx fairshare create-pool team --resources cpu:3,memory --denom uweight --round 10m --weighting assigned --policy drf --from provider",
		},
	}, func(s *session, args []string) (_ sdk.Msg, err error) {
		if resources == "" || denom == "" || settings.round == "" {
			return nil, errors.New("a pool needs --resources, --denom and --round, such as --resources cpu:3,memory --denom uweight --round 1h")
		}
		pool := types.Pool{Name: args[0], Denom: denom, Settings: types.PoolSettings{Policy: types.POLICY_PDRF}}
		if pool.Resources, err = terms.Resources(resources); err != nil {
			return nil, err
		}
		if pool.Weighting, err = terms.Weighting(weighting); err != nil {
			return nil, err
		}
		if pool.WeightUnit, err = terms.WeightUnit(strings.TrimSuffix(unit, denom)); err != nil {
			return nil, err
		}
		if err := settings.apply(s, &pool); err != nil {
			return nil, err
		}
		return &types.MsgCreatePool{
			Admin: s.signer(), Name: pool.Name, Resources: pool.Resources, Denom: denom,
			Weighting: pool.Weighting, WeightUnit: pool.WeightUnit, Settings: pool.Settings,
		}, nil
	})
	settings.addTo(cmd)
	cmd.Flags().StringVar(&resources, "resources", "", "Resources with their decimals, such as cpu:3,memory,gpu:3")
	cmd.Flags().StringVar(&denom, "denom", "", "Denom that bids pay in")
	cmd.Flags().StringVar(&weighting, "weighting", "auction", "auction, auction-per-resource or assigned")
	cmd.Flags().StringVar(&unit, "weight-unit", "1", "Base units of the denom in one unit of weight; raise it for an 18-decimal denom")
	return cmd
}

func updatePoolCommand() *cobra.Command {
	var settings settingsFlags
	cmd := txCommand(help{
		use:   "update-pool POOL",
		short: "Change a pool's settings",
		long: `Only the flags that you give change, and only the reserve prices that you name.
A round cannot be shortened while the pool has bids.`,
		examples: []string{
			"tx fairshare update-pool lab --reserve gpu=10,memory=0.5/Gi --from provider",
			"tx fairshare update-pool lab --open=false --round 2h --from provider",
		},
	}, func(s *session, args []string) (sdk.Msg, error) {
		if !slices.ContainsFunc([]string{"round", "policy", "reserve", "open", "restrict-tenants"}, s.changed) {
			return nil, errors.New("nothing to change; give --round, --policy, --reserve, --open or --restrict-tenants")
		}
		pool, err := s.pool(args[0])
		if err != nil {
			return nil, err
		}
		if err := settings.apply(s, &pool); err != nil {
			return nil, err
		}
		return &types.MsgUpdatePool{Admin: s.signer(), Pool: pool.Name, Settings: pool.Settings}, nil
	})
	settings.addTo(cmd)
	return readsPool(cmd)
}

func pausePoolCommand() *cobra.Command {
	return txCommand(help{
		use:      "pause-pool POOL",
		short:    "Stop a pool's rounds",
		long:     "Leases end with the round that was paid for. Offers and bids stand, and nobody is charged.",
		examples: []string{"tx fairshare pause-pool lab --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgPausePool{Admin: s.signer(), Pool: args[0]}, nil
	})
}

func resumePoolCommand() *cobra.Command {
	return txCommand(help{
		use:      "resume-pool POOL",
		short:    "Restart a paused pool",
		examples: []string{"tx fairshare resume-pool lab --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgResumePool{Admin: s.signer(), Pool: args[0]}, nil
	})
}

func transferPoolCommand() *cobra.Command {
	return txCommand(help{
		use:      "transfer-pool POOL NEW_ADMIN",
		short:    "Hand a pool to a new admin",
		long:     "You lose the admin's own admission at once. The pool's bond still goes back to its creator.",
		examples: []string{"tx fairshare transfer-pool lab alice --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		admin, err := s.address(args[1])
		return &types.MsgTransferPool{Admin: s.signer(), Pool: args[0], NewAdmin: admin}, err
	})
}

func closePoolCommand() *cobra.Command {
	return txCommand(help{
		use:      "close-pool POOL",
		short:    "Close a pool for good, and refund every deposit and bond",
		long:     "Leases end with the round that was paid for. Earnings can still be collected afterwards.",
		examples: []string{"tx fairshare close-pool lab --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgClosePool{Admin: s.signer(), Pool: args[0]}, nil
	})
}

func setMemberCommand() *cobra.Command {
	var member types.Member
	cmd := txCommand(help{
		use:   "set-member POOL ACCOUNT",
		short: "Admit an account to your pool, or replace its roles and weight",
		examples: []string{
			"tx fairshare set-member lab bob --provider --from provider",
			"tx fairshare set-member team alice --tenant --weight 3 --from provider",
		},
	}, func(s *session, args []string) (_ sdk.Msg, err error) {
		if !member.Provider && !member.Tenant {
			return nil, errors.New("no role given; pass --provider, --tenant or both")
		}
		member.Address, err = s.address(args[1])
		return &types.MsgSetMember{Admin: s.signer(), Pool: args[0], Member: member}, err
	})
	cmd.Flags().BoolVar(&member.Provider, "provider", false, "The account may offer machines")
	cmd.Flags().BoolVar(&member.Tenant, "tenant", false, "The account may bid")
	cmd.Flags().Uint64Var(&member.Weight, "weight", 0, "Under assigned weighting, the weight that the tenant's bids share")
	return cmd
}

func removeMemberCommand() *cobra.Command {
	return txCommand(help{
		use:      "remove-member POOL ACCOUNT",
		short:    "End an account's admission to your pool",
		long:     "Its offers and bids that needed the admission sit out from the next round.",
		examples: []string{"tx fairshare remove-member lab bob --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		address, err := s.address(args[1])
		return &types.MsgRemoveMember{Admin: s.signer(), Pool: args[0], Address: address}, err
	})
}

func removeOfferCommand() *cobra.Command {
	return txCommand(help{
		use:      "remove-offer POOL PROVIDER NAME",
		short:    "Remove an offer from your pool, and refund its provider",
		examples: []string{"tx fairshare remove-offer lab bob node-7 --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		provider, err := s.address(args[1])
		return &types.MsgRemoveOffer{Admin: s.signer(), Pool: args[0], Provider: provider, Name: args[2]}, err
	})
}

func removeBidCommand() *cobra.Command {
	return txCommand(help{
		use:      "remove-bid POOL OWNER NAME",
		short:    "Remove a bid from your pool, and refund its owner",
		examples: []string{"tx fairshare remove-bid lab alice train --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		owner, err := s.address(args[1])
		return &types.MsgRemoveBid{Admin: s.signer(), Pool: args[0], Owner: owner, Name: args[2]}, err
	})
}
