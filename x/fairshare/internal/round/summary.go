package round

import (
	"cmp"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func (in *Input) summarise(view state.View, cleared *market.Outcome, height int64, now time.Time) types.Round {
	// Tasks of different resources can add up to more than 64 bits hold.
	tasks, term := math.ZeroInt().BigIntMut(), math.ZeroInt().BigIntMut()
	for m := range cleared.Allocations {
		tasks.Add(tasks, term.SetUint64(cleared.Allocations[m].Tasks))
	}
	pool := view.Pool
	summary := types.Round{
		Pool:       pool.Name,
		Number:     pool.Round + 1,
		Height:     height,
		Time:       now,
		Bids:       uint32(len(cleared.Allocations)),
		Offers:     uint32(len(in.Offers)),
		Tasks:      math.NewIntFromBigIntMut(tasks),
		Charged:    view.Coin(cleared.Charged),
		Resources:  in.uses(view, cleared.Resources),
		Incomplete: cleared.Incomplete,
		Pricing:    cmp.Or(pool.Settings.Pricing, types.PRICING_PROPORTIONAL),
	}
	if devices := in.result.Header.Devices; devices > 0 {
		summary.Devices = pool.Resources[devices-1].Name
	}
	if (state.Kinds{Labels: in.Kinds}).Labelled() {
		for kind, uses := range cleared.Kinds {
			summary.Kinds = append(summary.Kinds, types.KindUse{Labels: in.Kinds[kind], Resources: in.uses(view, uses)})
		}
		for _, machine := range in.Market.Traits {
			if int(machine.Kind) < len(summary.Kinds) {
				summary.Kinds[machine.Kind].Offers++
			}
		}
	}
	return summary
}

func (in *Input) uses(view state.View, uses []market.ResourceUse) []types.ResourceUse {
	list := make([]types.ResourceUse, len(uses))
	for r, use := range uses {
		list[r] = types.ResourceUse{
			Resource:  view.Pool.Resources[r].Name,
			Capacity:  use.Capacity,
			Used:      use.Used,
			Contested: use.Contested,
			Price:     priceOrZero(use.Price),
		}
		if use.Clearing != nil {
			list[r].Clearing = in.clearing(view, use.Clearing)
		}
	}
	return list
}

func (in *Input) clearing(view state.View, c *market.Clearing) *types.Clearing {
	clearing := &types.Clearing{
		Price:       priceOrZero(c.Price),
		TotalSpend:  state.TokensOrNil(c.TotalSpend).OrZero(),
		SetterPrice: priceOrZero(c.SetterPrice),
	}
	if c.SetBy > 0 {
		setter := &in.result.Allocations[in.Bids[c.SetBy-1]]
		clearing.SetBy = &types.Rival{Owner: view.Address(setter.Owner), Name: setter.Name}
	}
	return clearing
}

// priceOrZero makes a summary the same before it is stored as after.
func priceOrZero(price math.LegacyDec) math.LegacyDec {
	if price.IsNil() {
		return math.LegacyZeroDec()
	}
	return price
}
