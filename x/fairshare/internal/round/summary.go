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
	rival := func(bid int) *types.Rival {
		a := &in.result.Allocations[in.Bids[bid]]
		return &types.Rival{Owner: view.Address(a.Owner), Name: a.Name}
	}
	summary := types.Round{
		Pool:       pool.Name,
		Number:     pool.Round + 1,
		Height:     height,
		Time:       now,
		Bids:       uint32(len(cleared.Allocations)),
		Offers:     uint32(len(in.Offers)),
		Tasks:      math.NewIntFromBigIntMut(tasks),
		Charged:    view.Coin(cleared.Charged),
		Resources:  Uses(pool, cleared.Resources, rival),
		Incomplete: cleared.Incomplete,
		Pricing:    cmp.Or(pool.Settings.Pricing, types.PRICING_PROPORTIONAL),
	}
	if devices := in.result.Header.Devices; devices > 0 {
		summary.Devices = pool.Resources[devices-1].Name
	}
	if (state.Kinds{Labels: in.Kinds}).Labelled() {
		for kind, uses := range cleared.Kinds {
			summary.Kinds = append(summary.Kinds, types.KindUse{Labels: in.Kinds[kind], Resources: Uses(pool, uses, rival)})
		}
		for _, machine := range in.Market.Traits {
			if int(machine.Kind) < len(summary.Kinds) {
				summary.Kinds[machine.Kind].Offers++
			}
		}
	}
	return summary
}

// Uses returns how a pool's resources fared, as a round publishes it. rival names a bid by its index in the market.
func Uses(pool types.Pool, uses []market.ResourceUse, rival func(bid int) *types.Rival) []types.ResourceUse {
	list := make([]types.ResourceUse, len(uses))
	for r, use := range uses {
		list[r] = types.ResourceUse{
			Resource:  pool.Resources[r].Name,
			Capacity:  use.Capacity,
			Used:      use.Used,
			Contested: use.Contested,
			Price:     use.Price,
		}
		if c := use.Clearing; c != nil {
			list[r].Clearing = &types.Clearing{Price: c.Price, TotalSpend: c.TotalSpend, SetterPrice: c.SetterPrice}
			if c.SetBy > 0 {
				list[r].Clearing.SetBy = rival(c.SetBy - 1)
			}
		}
	}
	return list
}
