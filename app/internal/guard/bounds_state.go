package guard

import (
	"fmt"
	"maps"
	"slices"

	"cosmossdk.io/math"
	cmttypes "github.com/cometbft/cometbft/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// These bounds depend on who validates, and on what they hold.

// roomForTransactions is what a block must have left after its header, signatures and evidence.
const roomForTransactions = 64 << 10

var blockSize = bound{
	show: func(p *params) string {
		return fmt.Sprintf("block.max_bytes is %d, with evidence.max_bytes %d and staking.max_validators %d",
			p.comet.Block.MaxBytes, p.comet.Evidence.MaxBytes, p.staking.MaxValidators)
	},
	check: func(g *Guard, ctx sdk.Context, p *params) error {
		// Validators that lose their place still sign the next block.
		signers, err := g.countBonded(ctx)
		if err != nil {
			return err
		}
		need := overhead(max(signers, int(p.staking.MaxValidators))) + p.comet.Evidence.MaxBytes + roomForTransactions
		if maxBytes(p) < need {
			return fmt.Errorf("give a block at least %d bytes, or lower the other two, so that transactions fit beside signatures and evidence", need)
		}
		return nil
	},
	mend: func(_ *Guard, _ sdk.Context, p, defaults *params) error {
		p.comet.Evidence.MaxBytes = min(p.comet.Evidence.MaxBytes, defaults.comet.Evidence.MaxBytes)
		p.comet.Block.MaxBytes = max(defaults.comet.Block.MaxBytes, overhead(int(p.staking.MaxValidators))+p.comet.Evidence.MaxBytes+roomForTransactions)
		return nil
	},
}

// overhead is what CometBFT sets aside in each block. It panics if the block is smaller.
func overhead(validators int) int64 {
	return cmttypes.MaxOverheadForBlock + cmttypes.MaxHeaderBytes + cmttypes.MaxCommitBytes(validators)
}

func maxBytes(p *params) int64 {
	if p.comet.Block.MaxBytes == -1 {
		return cmttypes.MaxBlockSizeBytes
	}
	return p.comet.Block.MaxBytes
}

func (g *Guard) countBonded(ctx sdk.Context) (count int, err error) {
	err = g.Staking.IterateLastValidatorPowers(ctx, func(sdk.ValAddress, int64) bool { count++; return false })
	return count, err
}

var keyTypes = bound{
	show: func(p *params) string {
		return fmt.Sprintf("validator.pub_key_types is %.200s", fmt.Sprint(p.comet.Validator.PubKeyTypes))
	},
	check: func(g *Guard, ctx sdk.Context, p *params) error {
		missing, err := g.missingKeyTypes(ctx, p)
		if err == nil && len(missing) > 0 {
			err = fmt.Errorf("add %s, as CometBFT stops when a validator with such a key changes its power", missing)
		}
		return err
	},
	mend: func(g *Guard, ctx sdk.Context, p, _ *params) error {
		missing, err := g.missingKeyTypes(ctx, p)
		p.comet.Validator.PubKeyTypes = slices.Concat(p.comet.Validator.PubKeyTypes, missing)
		return err
	},
}

// missingKeyTypes looks at every validator, since any may be bonded later, and at the keys that they are changing to.
func (g *Guard) missingKeyTypes(ctx sdk.Context, p *params) ([]string, error) {
	validators, err := g.Staking.GetAllValidators(ctx)
	if err != nil {
		return nil, err
	}
	used := map[string]bool{}
	for _, validator := range validators {
		key, err := validator.ConsPubKey()
		if err != nil {
			return nil, err
		}
		used[key.Type()] = true
	}
	rotations, err := g.Staking.PendingConsKeyRotations(ctx)
	for _, rotation := range rotations {
		used[rotation.NewPubKey.Type()] = true
	}
	for _, listed := range p.comet.Validator.PubKeyTypes {
		delete(used, listed)
	}
	return slices.Sorted(maps.Keys(used)), err
}

var bondDenom = bound{
	show: func(p *params) string { return "staking.bond_denom is " + p.staking.BondDenom },
	check: func(g *Guard, ctx sdk.Context, p *params) error {
		for _, coin := range g.balancesOf(ctx, stakingtypes.BondedPoolName) {
			if coin.Denom != p.staking.BondDenom {
				return fmt.Errorf("give %s, as %s is bonded and could never be unbonded", coin.Denom, coin)
			}
		}
		return nil
	},
	mend: func(g *Guard, ctx sdk.Context, p, _ *params) error {
		bonded := g.balancesOf(ctx, stakingtypes.BondedPoolName)
		if len(bonded) != 1 {
			return fmt.Errorf("stake was bonded in several denoms, %s, and only its owners know which is whose; export a height before that", bonded)
		}
		p.staking.BondDenom, p.staking.KeyRotationFee.Denom = bonded[0].Denom, bonded[0].Denom
		return nil
	},
}

func (g *Guard) balancesOf(ctx sdk.Context, module string) sdk.Coins {
	return g.Bank.GetAllBalances(ctx, authtypes.NewModuleAddress(module))
}

// minDeposit is judged by what the validators have, since a supply may all be in a stranger's hands, or in none.
var minDeposit = bound{
	show: func(p *params) string { return fmt.Sprintf("gov.min_deposit is %.200s", sdk.Coins(p.gov.MinDeposit)) },
	check: func(g *Guard, ctx sdk.Context, p *params) error {
		for _, deposit := range p.gov.MinDeposit {
			wealth, err := g.validatorsWealth(ctx, deposit.Denom)
			if err != nil {
				return err
			}
			if most := wealth.QuoRaw(10); deposit.Amount.GT(most) {
				return fmt.Errorf("give at most %s%s, a tenth of what the validators hold and bond, so that they can propose", most, deposit.Denom)
			}
		}
		return nil
	},
	mend: func(g *Guard, ctx sdk.Context, p, defaults *params) error {
		wealth, err := g.validatorsWealth(ctx, p.staking.BondDenom)
		if err != nil {
			return err
		}
		p.gov.MinDeposit = sdk.Coins{sdk.NewCoin(p.staking.BondDenom, math.MinInt(defaults.gov.MinDeposit[0].Amount, wealth.QuoRaw(10)))}
		return nil
	},
}

// validatorsWealth returns what the bonded validators' operators can spend of a denom, and what is bonded of it.
func (g *Guard) validatorsWealth(ctx sdk.Context, denom string) (math.Int, error) {
	wealth := g.balancesOf(ctx, stakingtypes.BondedPoolName).AmountOf(denom)
	err := g.Staking.IterateLastValidatorPowers(ctx, func(operator sdk.ValAddress, _ int64) bool {
		wealth = wealth.Add(g.Bank.SpendableCoin(ctx, sdk.AccAddress(operator), denom).Amount)
		return false
	})
	return wealth, err
}
