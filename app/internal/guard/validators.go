package guard

import (
	"cmp"
	"errors"
	"slices"

	"cosmossdk.io/math"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtencoding "github.com/cometbft/cometbft/crypto/encoding"
	cmttypes "github.com/cometbft/cometbft/types"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	cryptocodec "github.com/cosmos/cosmos-sdk/crypto/codec"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// checkValidatorsAfter refuses a message that has just run if CometBFT would refuse the validators that follow from it.
func (g *Guard) checkValidatorsAfter(ctx sdk.Context, msg sdk.Msg) error {
	// Each check is a few reads. They are free, so that a gas limit that was enough for these messages still is.
	ctx = ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
	switch msg := msg.(type) {
	case *stakingtypes.MsgCreateValidator:
		return cmp.Or(g.checkKey(ctx, msg.Pubkey), g.checkPower(ctx))
	case *stakingtypes.MsgRotateConsPubKey:
		return g.checkKey(ctx, msg.NewPubkey)
	case *stakingtypes.MsgDelegate, *stakingtypes.MsgCancelUnbondingDelegation, *slashingtypes.MsgUnjail:
		return g.checkPower(ctx)
	case *stakingtypes.MsgBeginRedelegate:
		return cmp.Or(g.checkOneRemains(ctx), g.checkPower(ctx))
	case *stakingtypes.MsgUndelegate:
		return g.checkOneRemains(ctx)
	default:
		return nil
	}
}

// checkKey reads the key types from the store. Staking goes by those at the start of the block, and by the type alone.
func (g *Guard) checkKey(ctx sdk.Context, packed *codectypes.Any) error {
	key, _ := packed.GetCachedValue().(cryptotypes.PubKey) // Staking has refused anything else.
	encoded, err := cryptocodec.ToCmtProtoPublicKey(key)
	if err == nil {
		_, err = cmtencoding.PubKeyFromProto(encoded)
	}
	if err != nil {
		return sdkerrors.ErrInvalidPubKey.Wrapf(`CometBFT cannot read this %s key; give the one that "comet show-validator" prints`, key.Type())
	}
	stored, err := g.Consensus.ParamsStore.Get(ctx)
	if err != nil {
		return err
	}
	return stakingtypes.ValidateConsensusPubKeyType(key, stored.Validator.GetPubKeyTypes())
}

// checkPower counts all that is staked, bonded or not, since a later block may bond any of it with no message.
func (g *Guard) checkPower(ctx sdk.Context) error {
	denom, err := g.Staking.BondDenom(ctx)
	if err != nil {
		return err
	}
	staked := g.balancesOf(ctx, stakingtypes.BondedPoolName).Add(g.balancesOf(ctx, stakingtypes.NotBondedPoolName)...).AmountOf(denom)
	if most := math.NewInt(cmttypes.MaxTotalVotingPower).Mul(g.Staking.PowerReduction(ctx)); staked.GT(most) {
		return sdkerrors.ErrInvalidRequest.Wrapf("%s%s would be staked in all, and CometBFT can count the power of at most %s%[2]s; stake less", staked, denom, most)
	}
	return nil
}

func (g *Guard) checkOneRemains(ctx sdk.Context) error {
	remains, err := g.oneRemains(ctx)
	if err != nil || remains {
		return err
	}
	return sdkerrors.ErrInvalidRequest.Wrapf("this would leave no validator, and no more blocks; leave the last one a stake of %s and its "+
		"least self-delegation, or wait until another has joined", g.Staking.PowerReduction(ctx))
}

// oneRemains reports whether the strongest validator that is not jailed has any power.
func (g *Guard) oneRemains(ctx sdk.Context) (bool, error) {
	byPower, err := g.Staking.ValidatorsPowerStoreIterator(ctx)
	if err != nil {
		return false, err
	}
	defer byPower.Close()
	if !byPower.Valid() {
		return false, nil
	}
	strongest, err := g.Staking.GetValidator(ctx, byPower.Value())
	return err == nil && strongest.Tokens.GTE(g.Staking.PowerReduction(ctx)), err
}

// BeginBlocker guards the modules' own, in which validators are paid, slashed and jailed.
//
// Stricter rules for downtime count the blocks that were missed before them, so a vote can jail all validators at once.
// A block in which none would remain does none of that work: its fees wait for a later one, and its faults go free.
func (g *Guard) BeginBlocker(begin sdk.BeginBlocker) sdk.BeginBlocker {
	return func(ctx sdk.Context) (sdk.BeginBlock, error) {
		// A validator signs two more blocks after it unbonds. If its unbonding time passes in between, as in a long halt,
		// staking forgets it, and distribution and slashing would fail on its vote.
		votes := slices.DeleteFunc(slices.Clone(ctx.VoteInfos()), func(vote abci.VoteInfo) bool {
			_, err := g.Staking.ValidatorByConsAddr(ctx, vote.Validator.Address)
			return errors.Is(err, stakingtypes.ErrNoValidatorFound)
		})
		trial, keep := ctx.WithVoteInfos(votes).CacheContext()
		result, err := begin(trial)
		if err != nil {
			return result, err
		}
		remains, err := g.oneRemains(trial)
		if err != nil {
			return result, err
		}
		if !remains {
			ctx.Logger().Error("no validator would remain, so this block pays, slashes and jails nobody; add a validator, or vote for gentler slashing")
			return sdk.BeginBlock{}, nil
		}
		keep()
		return result, nil
	}
}
