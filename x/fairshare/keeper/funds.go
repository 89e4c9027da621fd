package keeper

// This file alone moves coins. The module account holds at least every deposit, bond and earning.

import (
	"context"

	"cosmossdk.io/collections"
	errorsmod "cosmossdk.io/errors"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// refundGas is several times what a plain transfer needs. Anyone chooses a pool's denom, and on some chains a
// denom's owner runs code in each transfer, so the EndBlocker must not lend it its infinite gas.
const refundGas = 150_000

// takeDeposit escrows coins that may go on to someone else, so it honours a disabled denom, which the
// bank's keeper does not.
func (k *Keeper) takeDeposit(ctx context.Context, from sdk.AccAddress, deposit sdk.Coin) error {
	if deposit.IsPositive() && !k.bank.IsSendEnabledDenom(ctx, deposit.Denom) {
		return banktypes.ErrSendDisabled.Wrapf("the chain has disabled transfers of %s, so it takes no deposits in it", deposit.Denom)
	}
	return k.escrow(ctx, from, "deposit", deposit)
}

// escrow moves a deposit or bond into the module account.
func (k *Keeper) escrow(ctx context.Context, from sdk.AccAddress, what string, coin sdk.Coin) error {
	if k.bank.BlockedAddr(from) {
		return sdkerrors.ErrUnauthorized.Wrapf("%s may not receive funds, so it could never be repaid; use another account", k.addresses.Text(from))
	}
	if k.isGovernance(from) {
		return sdkerrors.ErrUnauthorized.Wrap("the coins of governance are the deposits of its proposals; use another account")
	}
	if coin.IsZero() {
		return nil
	}
	err := k.bank.SendCoinsFromAccountToModule(ctx, from, types.ModuleName, sdk.Coins{coin})
	return errorsmod.Wrapf(err, "pay the %s of %s", what, coin)
}

// isGovernance reports whether an account is that of x/gov, which halts the chain if it finds coins missing.
func (k *Keeper) isGovernance(account sdk.AccAddress) bool {
	return account.Equals(k.accounts.GetModuleAddress(govtypes.ModuleName))
}

// refund returns deposits and bonds. One that the bank refuses stays owed, and holds nothing else up.
func (k *Keeper) refund(ctx context.Context, to sdk.AccAddress, coins ...sdk.Coin) error {
	for _, coin := range coins {
		if coin.IsZero() {
			continue
		}
		gas, refused := isolateWithin(ctx, refundGas, func(ctx sdk.Context) error {
			return k.bank.SendCoinsFromModuleToAccount(ctx, types.ModuleName, to, sdk.Coins{coin})
		})
		sdk.UnwrapSDKContext(ctx).GasMeter().ConsumeGas(gas, "refund")
		if refused == nil {
			continue
		}
		sdk.UnwrapSDKContext(ctx).Logger().Info("refund stays owed", "module", types.ModuleName, "amount", coin.String(), "err", refused)
		if err := k.credit(ctx, to, coin.Denom, state.Earnings{Earned: math.ZeroInt(), Refunds: coin.Amount}); err != nil {
			return err
		}
		if err := emit(ctx, &types.EventRefundOwed{Address: k.addresses.Text(to), Amount: coin}); err != nil {
			return err
		}
	}
	return nil
}

// settle credits a round's charges to its providers. No coin moves: each deposit falls as its allocation's
// total rises, when the result is stored.
func (k *Keeper) settle(ctx context.Context, payees []state.Payee, charged sdk.Coin) error {
	for _, payee := range payees {
		if err := k.credit(ctx, payee.Provider, charged.Denom, state.Earnings{Earned: payee.Amount.Int, Refunds: math.ZeroInt()}); err != nil {
			return err
		}
	}
	return addToTotal(ctx, k.store.Charged, charged.Denom, charged.Amount)
}

func (k *Keeper) credit(ctx context.Context, account sdk.AccAddress, denom string, more state.Earnings) error {
	key := collections.Join(account, denom)
	owed, found, err := state.Find(ctx, k.store.Earnings, key)
	if err != nil {
		return err
	}
	if found {
		more = state.Earnings{Earned: owed.Earned.Add(more.Earned), Refunds: owed.Refunds.Add(more.Refunds)}
	}
	return k.store.Earnings.Set(ctx, key, more)
}

// collect pays out all that an account is owed in one denom, or in every denom if it is empty.
func (k *Keeper) collect(ctx context.Context, account sdk.AccAddress, denom string) (sdk.Coins, error) {
	owed := collections.NewPrefixedPairRange[sdk.AccAddress, string](account)
	if denom != "" {
		owed = owed.StartInclusive(denom).EndInclusive(denom)
	}
	iter, err := k.store.Earnings.Iterate(ctx, owed)
	if err != nil {
		return nil, err
	}
	entries, err := iter.KeyValues()
	if err != nil || len(entries) == 0 {
		return nil, err
	}
	var coins sdk.Coins // sorted, as the keys are
	for _, e := range entries {
		coins = append(coins, sdk.Coin{Denom: e.Key.K2(), Amount: e.Value.Earned.Add(e.Value.Refunds)})
		if err := k.store.Earnings.Remove(ctx, e.Key); err != nil {
			return nil, err
		}
		if err := addToTotal(ctx, k.store.Collected, e.Key.K2(), e.Value.Earned); err != nil {
			return nil, err
		}
	}
	return coins, k.bank.SendCoinsFromModuleToAccount(ctx, types.ModuleName, account, coins)
}

func addToTotal(ctx context.Context, totals collections.Map[string, math.Int], denom string, amount math.Int) error {
	if amount.IsZero() {
		return nil
	}
	total, found, err := state.Find(ctx, totals, denom)
	if err != nil {
		return err
	}
	if found {
		amount = amount.Add(total)
	}
	return totals.Set(ctx, denom, amount)
}
