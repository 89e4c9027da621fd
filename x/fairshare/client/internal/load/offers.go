package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/input"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Offers plans the offers of a file against those of the account that stand.
func (l Loader) Offers(file []input.Offer, standing []types.Offer) (Plan, error) {
	var (
		plan   Plan
		faults input.Faults
		listed = map[string]bool{}
		stands = map[string]*types.Offer{}
	)
	for _, offer := range file {
		listed[offer.Name] = true
	}
	for _, old := range standing {
		if stands[old.Name] = &old; !listed[old.Name] {
			withdraw := &types.MsgWithdrawOffer{Provider: l.Account, Pool: l.Pool.Name, Name: old.Name}
			plan.Steps = append(plan.Steps, l.absent(&plan, old.Name, view.ExactAmounts(l.Pool, old.Capacity), withdraw, old.Bond))
		}
	}
	for _, offer := range file {
		step, err := l.offer(offer, stands[offer.Name])
		if err != nil {
			faults.Add(fmt.Errorf("%s: %w", offer.Place, err))
		}
		if plan.Steps = append(plan.Steps, step); step.Action == New {
			plan.Bonds = plan.Bonds.Add(l.Params.OfferBond)
		}
	}
	added := plan.Count(New)
	if total := int(l.Pool.OfferCount) + added - plan.Count(Removed); added > 0 && total > int(l.Params.MaxOffers) {
		faults.Add(types.ErrLimitReached.Wrapf("pool %s would have %d offers and max_offers is %d; load fewer", l.Pool.Name, total, l.Params.MaxOffers))
	}
	return plan, faults.Err()
}

func (l Loader) offer(offer input.Offer, old *types.Offer) (Step, error) {
	if err := types.ValidateName(offer.Name); err != nil {
		return Step{}, err
	}
	capacity, err := l.reader(offer.Place).Capacity(offer.Capacity)
	if err != nil {
		return Step{}, err
	}
	msg := &types.MsgPlaceOffer{
		Provider: l.Account, Pool: l.Pool.Name, Name: offer.Name, Capacity: capacity, Endpoint: offer.Endpoint, ExpiresAt: l.ExpiresAt,
	}
	step := Step{Name: offer.Name, Action: New, Amounts: view.ExactAmounts(l.Pool, capacity), place: offer.Place, msg: msg}
	if old != nil {
		msg.Endpoint, msg.ExpiresAt = cmp.Or(msg.Endpoint, old.Endpoint), cmp.Or(msg.ExpiresAt, old.ExpiresAt)
		step.Action = Updated
		if slices.Equal(capacity, old.Capacity) && msg.Endpoint == old.Endpoint && sameTime(msg.ExpiresAt, old.ExpiresAt) {
			step.Action, step.msg = Unchanged, nil
		}
	}
	return step, l.Pool.ValidateOffer(capacity, msg.Endpoint)
}
