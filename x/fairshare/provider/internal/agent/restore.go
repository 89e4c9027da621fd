package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/reconcile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/listfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const offersFile = "offers.json"

// offerTerms are those that an offer may have got from a flag or a later change, and so a file may lack.
type offerTerms struct {
	Labels   []types.Label `json:"labels"`
	Floor    []types.Price `json:"floor"`
	Endpoint string        `json:"endpoint"`
}

// applyTo gives an offer the labels that it had, if the pool still has their keys, and no lower floor than it had.
func (had offerTerms) applyTo(msg *types.MsgPlaceOffer, pool types.Pool) {
	msg.Endpoint = cmp.Or(msg.Endpoint, had.Endpoint)
	for _, label := range had.Labels {
		if slices.Contains(pool.LabelKeys(), label.Key) {
			msg.Labels = append(slices.DeleteFunc(msg.Labels, func(l types.Label) bool { return l.Key == label.Key }), label)
		}
	}
	for _, floor := range had.Floor {
		if i := slices.IndexFunc(msg.Floor, func(p types.Price) bool { return p.Resource == floor.Resource }); i < 0 {
			msg.Floor = append(msg.Floor, floor)
		} else if floor.Price.GT(msg.Floor[i].Price) {
			msg.Floor[i] = floor
		}
	}
}

func (r *renewer) remember(offers []types.Offer) error {
	if r.Offers == nil {
		return nil
	}
	for _, offer := range offers {
		r.had[offer.Name] = offerTerms{offer.Labels, offer.Floor, offer.Endpoint}
	}
	return r.State.Save(offersFile, r.had)
}

// restore places again the file's offers that the chain says have expired. One that was withdrawn, or removed by the
// admin, or never placed, stays away. So does one whose terms are lost, as it might be let below its price.
func (r *renewer) restore(ctx context.Context, s Snapshot) error {
	if r.Offers == nil || r.restored {
		return nil
	}
	offers, err := r.expired(ctx, s)
	if err != nil || len(offers) == 0 {
		r.restored = err == nil
		return err
	}
	lost := func(offer listfile.Offer) bool { _, known := r.had[offer.Name]; return !known }
	if i := slices.IndexFunc(offers, lost); i >= 0 {
		err = fmt.Errorf("offer %s has expired, and neither the node nor the agent still has its floors and labels; "+
			"place it with offer or load-offers, or take it out of --offers", offers[i].Name)
	}
	if offers = slices.DeleteFunc(offers, lost); len(offers) > 0 {
		err = errors.Join(err, r.place(ctx, s, offers))
	}
	return err
}

// expired returns the file's offers that do not stand, and that last went by expiring. It asks the node for their last
// terms, which may have changed while the agent was down. A node that has pruned them leaves what is remembered.
func (r *renewer) expired(ctx context.Context, s Snapshot) ([]listfile.Offer, error) {
	reply, err := s.Node.ListDepartures(ctx, r.Provider, r.Pool, node.Range{})
	if err != nil {
		return nil, err
	}
	heights := map[string]int64{}
	for _, departure := range reply.Departures {
		if departure.Offer && departure.Reason == types.REMOVAL_EXPIRED && !r.standing[departure.Name] {
			heights[departure.Name] = departure.Height
		}
	}
	maps.DeleteFunc(r.had, func(name string, _ offerTerms) bool { return !r.standing[name] && heights[name] == 0 })
	if len(heights) == 0 {
		return nil, nil
	}
	offers, err := r.Offers(s.Pool)
	if err != nil {
		return nil, err
	}
	offers = slices.DeleteFunc(offers, func(offer listfile.Offer) bool { return heights[offer.Name] == 0 })
	var last []types.Offer
	for _, offer := range offers {
		request := &types.QueryOfferRequest{Pool: r.Pool, Provider: r.Provider, Name: offer.Name}
		if reply, err := node.At(r.Client, heights[offer.Name]-1).Offer(ctx, request); err == nil {
			last = append(last, reply.Offer)
		} else if errors.Is(err, node.ErrUnreachable) {
			return nil, err
		}
	}
	return offers, r.remember(last)
}

func (r *renewer) place(ctx context.Context, s Snapshot, offers []listfile.Offer) error {
	params, err := s.Node.GetParams(ctx)
	if err != nil {
		return err
	}
	loader := reconcile.Loader{
		Pool: s.Pool, Params: params, Account: r.Provider, ExpiresAt: new(terms.After(time.Now(), r.Term)),
		Notify: func(notice string) { r.Log.Warn(notice) },
	}
	plan, err := loader.Offers(offers, nil)
	if err != nil {
		return err
	}
	msgs := plan.Msgs()
	for i, msg := range msgs {
		if offer, is := msg.(*types.MsgPlaceOffer); is {
			r.had[offer.Name].applyTo(offer, s.Pool)
		}
		msgs[i] = r.signable(r.Provider, msg)
	}
	if r.Previews("place %s again", view.Count(len(msgs), "expired offer")) {
		return nil
	}
	err = r.commit(ctx, s, msgs, func(hash string, from, to int) {
		for _, offer := range offers[from:to] {
			r.standing[offer.Name] = true // so that it is missed if it goes before the next look
		}
		r.Monitor.Count("offer_restored", to-from)
		r.Log.Info("placed expired offers again", "offers", to-from, "txhash", hash)
	})
	if err != nil {
		return fmt.Errorf("place expired offers again: %w", err)
	}
	return nil
}
