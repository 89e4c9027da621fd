package agent

import (
	"cmp"
	"context"
	"errors"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A renewer keeps the provider's offers on the chain.
type renewer struct {
	*Agent
	// standing holds the names of the offers that stood last time, and is nil before the first.
	standing map[string]bool
	// restored says that no offer has gone since the expired ones were last placed again.
	restored bool
	// had holds, by name, the last known terms of the offers that stand or have expired. It is kept across restarts.
	had map[string]offerTerms
}

// renewals reads the file of offers, so that a fault in it shows now and not after a halt.
func (a *Agent) renewals(pool types.Pool) (duties []Duty, err error) {
	if a.Sender == nil {
		return nil, nil
	}
	r := &renewer{Agent: a, had: map[string]offerTerms{}}
	if a.Offers != nil {
		_, err = a.Offers(pool)
		err = cmp.Or(err, a.State.Load(offersFile, &r.had))
	}
	return []Duty{{Name: "renew offers", Pause: min(max(a.Term/16, 100*time.Millisecond), 2*time.Second), Do: UnlessDown(r.keep)}}, err
}

func (r *renewer) keep(ctx context.Context, s Snapshot) error {
	if s.Gone || s.Pool.Status == types.POOL_STATUS_CLOSING {
		return nil
	}
	reply, err := s.Node.ListOffers(ctx, r.Pool, r.Provider, node.Range{})
	if err != nil {
		return err
	}
	r.note(reply.Offers)
	return errors.Join(r.remember(reply.Offers), r.renew(ctx, s, reply.Offers), r.restore(ctx, s))
}

// note warns of what renewing cannot mend.
func (r *renewer) note(offers []types.Offer) {
	standing, expiring := map[string]bool{}, 0
	for _, offer := range offers {
		if standing[offer.Name] = true; offer.ExpiresAt != nil {
			expiring++
		}
	}
	if r.standing == nil && expiring == 0 {
		r.Log.Warn("no offer has an expiry, so none needs renewing yet", "offers", len(offers))
	}
	for name := range r.standing {
		if standing[name] {
			continue
		}
		if r.restored = false; r.Offers == nil {
			r.Log.Warn("an offer is gone; if it expired, place it again, or pass --offers to have that done", "offer", name)
		} else {
			r.Log.Warn("an offer is gone", "offer", name)
		}
	}
	r.standing = standing
}

// renew waits until an offer has less than half of a term left. It then takes along those that would soon
// follow, so that offers come to share a transaction.
func (r *renewer) renew(ctx context.Context, s Snapshot, offers []types.Offer) error {
	var (
		now    = time.Now()
		expiry = terms.After(now, r.Term)
		msgs   []sdk.Msg
		due    bool
	)
	for _, offer := range offers {
		if offer.ExpiresAt != nil && offer.ExpiresAt.Sub(now) < r.Term/4*3 {
			due = due || offer.ExpiresAt.Sub(now) < r.Term/2
			msgs = append(msgs, r.signable(r.Provider, &types.MsgRenewOffer{Provider: r.Provider, Pool: r.Pool, Name: offer.Name, ExpiresAt: &expiry}))
		}
	}
	if !due || r.Previews("renew %s until %s", view.Count(len(msgs), "offer"), expiry.Format(time.RFC3339)) {
		return nil
	}
	return r.commit(ctx, s, msgs, func(hash string, from, to int) {
		r.Monitor.Count("offer_renewed", to-from)
		r.Log.Info("renewed", "offers", to-from, "until", expiry, "txhash", hash)
	})
}
