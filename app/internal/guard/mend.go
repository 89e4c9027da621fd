package guard

import (
	"errors"
	"fmt"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	cmttypes "github.com/cometbft/cometbft/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	feegrantkeeper "github.com/cosmos/cosmos-sdk/x/feegrant/keeper"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// mostGenesisValidators is the highest max_validators that a chain starts with. Staking makes a list that long in every block.
const mostGenesisValidators = 1_000_000

// Repair undoes what would halt a running chain later, in a state from before the guard. It logs each change, and
// writes nothing to a sound state.
func (g *Guard) Repair(ctx sdk.Context) error {
	if err := errors.Join(g.endGrants(ctx), g.endAllowances(ctx), g.coverDeposits(ctx)); err != nil {
		return err
	}
	return g.mendParams(ctx, nil, keyTypes)
}

// Mend is Repair for a chain that has halted or is locked. It also gives each parameter that is out of bounds the value
// that a new chain has.
func (g *Guard) Mend(ctx sdk.Context, comet cmttypes.ConsensusParams) error {
	defaults := params{comet, authtypes.DefaultParams(), govv1.DefaultParams(), slashingtypes.DefaultParams(), stakingtypes.DefaultParams()}
	return errors.Join(g.Repair(ctx), g.mendParams(ctx, &defaults, bounds...))
}

// CheckGenesis refuses a state on which no block can be made. A genesis is otherwise free of the bounds on votes.
func (g *Guard) CheckGenesis(ctx sdk.Context) error {
	p, err := g.readParams(ctx)
	if err != nil {
		return err
	}
	if p.staking.MaxValidators > mostGenesisValidators {
		return fmt.Errorf("staking.max_validators is %d; give at most %d, or blocks run out of memory", p.staking.MaxValidators, mostGenesisValidators)
	}
	signers, err := g.countBonded(ctx)
	if err != nil {
		return err
	}
	if need := overhead(signers); maxBytes(&p) < need {
		return fmt.Errorf("block.max_bytes is %d; give well over %d, which the header and signatures take", p.comet.Block.MaxBytes, need)
	}
	return nil
}

func report(ctx sdk.Context, format string, values ...any) {
	ctx.Logger().Warn("mended: " + fmt.Sprintf(format, values...))
}

func (g *Guard) endGrants(ctx sdk.Context) error {
	var revocations []authz.MsgRevoke
	var err error
	g.Authz.IterateGrants(ctx, func(granter, grantee sdk.AccAddress, grant authz.Grant) bool {
		var authorization authz.Authorization
		if granter.Equals(governance) {
			if authorization, err = grant.GetAuthorization(); err == nil {
				revocations = append(revocations, authz.NewMsgRevoke(granter, grantee, authorization.MsgTypeURL()))
			}
		}
		return err != nil
	})
	for _, revoke := range revocations {
		report(ctx, "%s may no longer sign %s for governance", revoke.Grantee, revoke.MsgTypeUrl)
		err = errors.Join(err, g.Authz.DeleteGrant(ctx, sdk.MustAccAddressFromBech32(revoke.Grantee), governance, revoke.MsgTypeUrl))
	}
	return err
}

func (g *Guard) endAllowances(ctx sdk.Context) error {
	var grantees []sdk.AccAddress
	err := g.Feegrant.FeeAllowance.Walk(ctx, nil, func(key collections.Pair[sdk.AccAddress, sdk.AccAddress], _ feegrant.Grant) (bool, error) {
		if key.K2().Equals(governance) {
			grantees = append(grantees, key.K1())
		}
		return false, nil
	})
	for _, grantee := range grantees {
		report(ctx, "governance no longer pays the fees of %s", grantee)
		_, failed := feegrantkeeper.NewMsgServerImpl(g.Feegrant).RevokeAllowance(ctx, new(feegrant.NewMsgRevokeAllowance(governance, grantee)))
		err = errors.Join(err, failed)
	}
	return err
}

// coverDeposits makes governance's account hold exactly the deposits that it owes. Coins that a vote gave away stay with
// their owners, so the supply grows by them.
func (g *Guard) coverDeposits(ctx sdk.Context) error {
	iter, err := g.Gov.Deposits.Iterate(ctx, nil)
	if err != nil {
		return err
	}
	deposits, err := iter.KeyValues()
	if err != nil {
		return err
	}
	var owed sdk.Coins
	for _, deposit := range deposits {
		if !deposit.Key.K2().Equals(governance) {
			owed = owed.Add(deposit.Value.Amount...)
			continue
		}
		// It moved no coin, and the bank would refuse to pay it back.
		report(ctx, "governance's own deposit of %s on proposal %d is dropped", sdk.Coins(deposit.Value.Amount), deposit.Key.K1())
		if err := g.Gov.Deposits.Remove(ctx, deposit.Key); err != nil {
			return err
		}
	}
	held := g.Bank.GetAllBalances(ctx, governance)
	for _, denom := range held.Max(owed).Denoms() {
		had, due := sdk.NewCoin(denom, held.AmountOf(denom)), sdk.NewCoin(denom, owed.AmountOf(denom))
		if had.Equal(due) {
			continue
		}
		supply := g.Bank.GetSupply(ctx, denom).Sub(had).Add(due)
		report(ctx, "governance held %s and now holds its deposits, %s; the supply is now %s", had, due, supply)
		if err := errors.Join(g.Bank.UncheckedSetBalance(ctx, governance, due), g.Bank.Supply.Set(ctx, denom, supply.Amount)); err != nil {
			return err
		}
	}
	return nil
}

func (g *Guard) mendParams(ctx sdk.Context, defaults *params, bounds ...bound) error {
	p, err := g.readParams(ctx)
	if err != nil {
		return err
	}
	changed := false
	for _, b := range bounds {
		if b.check(g, ctx, &p) == nil {
			continue
		}
		was := b.show(&p)
		if err := b.mend(g, ctx, &p, defaults); err != nil {
			return err
		}
		report(ctx, "%s, and now %s", was, b.show(&p))
		changed = true
	}
	if !changed {
		return nil
	}
	if p.gov.ValidateBasic() != nil { // An expedited vote must stay the shorter and the dearer.
		p.gov.ExpeditedVotingPeriod = new(min(*p.gov.ExpeditedVotingPeriod, *p.gov.VotingPeriod/2))
		p.gov.ExpeditedMinDeposit = sdk.Coins(p.gov.MinDeposit).MulInt(math.NewInt(govv1.DefaultMinExpeditedDepositTokensRatio))
		report(ctx, "an expedited vote now takes %s and %s", p.gov.ExpeditedVotingPeriod, sdk.Coins(p.gov.ExpeditedMinDeposit))
	}
	return g.writeParams(ctx, p)
}
