package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// Offers plans the offers of a file against those of the account that stand.
func (l Loader) Offers(file []listfile.Offer, standing []types.Offer) (Plan, error) {
	p := &planner{Loader: l}
	defer p.notes.report(l.Notify)
	listed, stands := map[string]bool{}, map[string]*types.Offer{}
	for _, offer := range file {
		listed[offer.Name] = true
	}
	for _, old := range standing {
		if stands[old.Name] = &old; !listed[old.Name] {
			p.addAbsent(old.Name, old.Capacity, &types.MsgWithdrawOffer{Provider: l.Account, Pool: l.Pool.Name, Name: old.Name}, old.Bond)
		}
	}
	for _, offer := range file {
		msg, err := l.placeOffer(p.notes.reader(l.Pool, offer.Place), offer, cmp.Or(stands[offer.Name], &types.Offer{}))
		if err != nil {
			p.faults.Add(fmt.Errorf("%s: %w", offer.Place, err))
			continue
		}
		p.addOffer(offer.Place, msg, stands[offer.Name])
	}
	added := p.Count(New)
	if total := int(l.Pool.OfferCount) + added - p.Count(Removed); added > 0 && total > int(l.Params.MaxOffers) {
		p.faults.Add(types.ErrLimitReached.Wrapf("pool %s would have %d offers and max_offers is %d; load fewer", l.Pool.Name, total, l.Params.MaxOffers))
	}
	return p.Plan, p.faults.Err()
}

func (p *planner) addOffer(place listfile.Place, msg *types.MsgPlaceOffer, old *types.Offer) {
	step := Step{
		Name: msg.Name, Action: Updated, Amounts: view.ExactAmounts(p.Pool, msg.Capacity),
		Labels: view.Labels(msg.Labels), Floor: view.Prices(p.Pool, msg.Floor), place: place, msg: msg,
	}
	switch {
	case old == nil:
		step.Action, p.Bonds = New, p.Bonds.Add(p.Params.OfferBond)
	case sameOffer(msg, old):
		step.Action, step.msg = Unchanged, nil
	}
	p.Steps = append(p.Steps, step)
	if step.Action != Unchanged {
		p.notes.add(place, review.OfferNotices(p.Pool, msg, nil, time.Now())...)
	}
}

// placeOffer returns the message for an offer of a file, which keeps of the old one what the file is silent on.
func (l Loader) placeOffer(reader terms.Reader, offer listfile.Offer, old *types.Offer) (_ *types.MsgPlaceOffer, err error) {
	if err := types.ValidateName(offer.Name); err != nil {
		return nil, err
	}
	msg := &types.MsgPlaceOffer{
		Provider: l.Account, Pool: l.Pool.Name, Name: offer.Name, Labels: l.labels(offer, old), Floor: old.Floor,
		Endpoint: cmp.Or(offer.Endpoint, old.Endpoint), ExpiresAt: cmp.Or(l.ExpiresAt, old.ExpiresAt),
	}
	if msg.Capacity, err = reader.Capacity(offer.Capacity); err != nil {
		return nil, err
	}
	switch {
	case len(offer.Floor) > 0:
		msg.Floor, err = reader.Floor(listfile.JoinList(offer.Floor))
	case l.Floor != nil:
		msg.Floor = l.Floor
	case offer.Floor != nil: // The file has floors, and none for this offer.
		msg.Floor = nil
	}
	return msg, cmp.Or(err, l.Pool.ValidateOffer(msg.Capacity, msg.Endpoint), l.Pool.ValidateLabels(msg.Labels), l.Pool.ValidateFloor(msg.Floor))
}

// labels takes each value from the file, or else from the loader, or else, if the file has no labels, from the old offer.
func (l Loader) labels(offer listfile.Offer, old *types.Offer) []types.Label {
	values := map[string]string{}
	for _, label := range old.Labels {
		if offer.Labels == nil && slices.Contains(l.Pool.LabelKeys(), label.Key) {
			values[label.Key] = label.Value
		}
	}
	for _, label := range l.Labels {
		values[label.Key] = label.Value
	}
	maps.Copy(values, offer.Labels)
	return terms.Labels(values)
}

func sameOffer(msg *types.MsgPlaceOffer, old *types.Offer) bool {
	samePrice := func(a, b types.Price) bool { return a.Resource == b.Resource && a.Price.Equal(b.Price) }
	return slices.Equal(msg.Capacity, old.Capacity) && slices.Equal(msg.Labels, old.Labels) && slices.EqualFunc(msg.Floor, old.Floor, samePrice) &&
		msg.Endpoint == old.Endpoint && sameTime(msg.ExpiresAt, old.ExpiresAt)
}
