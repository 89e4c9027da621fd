package genesis

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// maxTotalBits bounds deposits, earnings and other running totals. No chain can reach it by adding amounts
// of MaxAmountBits, nor go on from it to the 256 bits at which math.Int panics.
const maxTotalBits = 200

// Contents is a GenesisState that has passed every check, in the forms that the store holds.
type Contents struct {
	params     types.Params
	pools      []pool
	earnings   []earnings
	turnover   []types.Turnover
	departures []departure
	owed       map[string]math.Int
}

type earnings struct {
	account sdk.AccAddress
	denom   string
	state.Earnings
}

// Liabilities returns the deposits, bonds and earnings that the module account must hold.
func (c Contents) Liabilities() sdk.Coins {
	var coins sdk.Coins
	for _, denom := range slices.Sorted(maps.Keys(c.owed)) {
		if c.owed[denom].IsPositive() {
			coins = append(coins, sdk.Coin{Denom: denom, Amount: c.owed[denom]})
		}
	}
	return coins
}

// Decode checks a GenesisState. It holds it to the limits of the code and not to its own parameters, which
// governance may have lowered below what is stored.
func Decode(gs *types.GenesisState, addresses state.Addresses) (Contents, error) {
	if err := gs.Params.Validate(); err != nil {
		return Contents{}, err
	}
	d := decoder{addresses, Contents{params: gs.Params, turnover: gs.Turnover, owed: map[string]math.Int{}}}
	names := map[string]bool{}
	for _, given := range gs.Pools {
		name := given.Pool.Name
		if names[name] {
			return Contents{}, fmt.Errorf("pool %.80q is listed twice", name)
		}
		names[name] = true
		p, err := d.pool(given)
		if err != nil {
			return Contents{}, fmt.Errorf("pool %.80q: %w", name, err)
		}
		d.pools = append(d.pools, p)
	}
	if err := d.decodeDepartures(gs.Departures); err != nil {
		return Contents{}, err
	}
	earned, err := d.decodeEarnings(gs.Earnings)
	if err != nil {
		return Contents{}, err
	}
	return d.Contents, checkTurnover(gs.Turnover, earned)
}

type decoder struct {
	addresses state.Addresses
	Contents
}

// owe checks a coin that the module holds for someone, and adds it to the liabilities.
func (d *decoder) owe(what string, coin sdk.Coin) error {
	if err := checkTotal(what, coin); err != nil {
		return err
	}
	add(d.owed, coin.Denom, coin.Amount)
	return nil
}

// decodeEarnings returns the sum earned in each denom.
func (d *decoder) decodeEarnings(list []types.Earnings) (map[string]math.Int, error) {
	earned := map[string]math.Int{}
	seen := map[[2]string]bool{}
	for _, e := range list {
		account, err := d.addresses.Parse("earnings address", e.Address)
		if err != nil {
			return nil, err
		}
		err = errors.Join(
			d.owe("earned", sdk.Coin{Denom: e.Denom, Amount: e.Earned}),
			d.owe("refunds", sdk.Coin{Denom: e.Denom, Amount: e.Refunds}),
		)
		if err != nil {
			return nil, fmt.Errorf("earnings of %s: %w", e.Address, err)
		}
		key := [2]string{string(account), e.Denom}
		if seen[key] || (e.Earned.IsZero() && e.Refunds.IsZero()) {
			return nil, fmt.Errorf("earnings of %s in %s are empty or listed twice", e.Address, e.Denom)
		}
		seen[key] = true
		add(earned, e.Denom, e.Earned)
		d.earnings = append(d.earnings, earnings{account, e.Denom, state.Earnings{Earned: e.Earned, Refunds: e.Refunds}})
	}
	return earned, nil
}

// checkTurnover confirms that all that was ever charged was either collected or is still there to collect.
func checkTurnover(list []types.Turnover, earned map[string]math.Int) error {
	unexplained := maps.Clone(earned)
	seen := map[string]bool{}
	for _, t := range list {
		err := errors.Join(
			checkTotal("charged", sdk.Coin{Denom: t.Denom, Amount: t.Charged}),
			checkTotal("collected", sdk.Coin{Denom: t.Denom, Amount: t.Collected}),
		)
		if err != nil {
			return fmt.Errorf("turnover: %w", err)
		}
		if seen[t.Denom] {
			return fmt.Errorf("turnover in %s is listed twice", t.Denom)
		}
		seen[t.Denom] = true
		add(unexplained, t.Denom, t.Collected.Sub(t.Charged))
	}
	for _, denom := range slices.Sorted(maps.Keys(unexplained)) {
		if !unexplained[denom].IsZero() {
			return fmt.Errorf("earnings, collected or not, differ from charges by %s%s", unexplained[denom], denom)
		}
	}
	return nil
}

func checkTotal(what string, coin sdk.Coin) error {
	if err := coin.Validate(); err != nil {
		return fmt.Errorf("%s: %.200q", what, err.Error())
	}
	if coin.Amount.BigIntMut().BitLen() > maxTotalBits {
		return fmt.Errorf("%s is %s; it must be below 2^%d", what, coin, maxTotalBits)
	}
	return nil
}

func add(sums map[string]math.Int, denom string, amount math.Int) {
	if sum, found := sums[denom]; found {
		amount = amount.Add(sum)
	}
	sums[denom] = amount
}
