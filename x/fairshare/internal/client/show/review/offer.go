package review

import (
	"fmt"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// OfferWords says what an offer promises. old is the offer that it updates, or nil.
func OfferWords(pool types.Pool, msg *types.MsgPlaceOffer, old *types.Offer) []string {
	verb := "Place"
	if old != nil {
		verb = "Update"
	}
	words := []string{fmt.Sprintf("%s offer %s in pool %s: a machine with %s.", verb, msg.Name, pool.Name, view.ExactAmounts(pool, msg.Capacity))}
	if len(msg.Labels) > 0 {
		words = append(words, fmt.Sprintf("Its labels are %s.", view.Labels(msg.Labels)))
	}
	if len(msg.Floor) > 0 {
		words = append(words, fmt.Sprintf("Tasks on it pay at least %s for each round of %s.", view.Prices(pool, msg.Floor), view.Duration(pool.Settings.RoundDuration)))
	}
	if msg.Endpoint != "" {
		words = append(words, "Tenants reach it at "+msg.Endpoint)
	}
	if msg.ExpiresAt == nil {
		return append(words, "It stands until you withdraw it.")
	}
	return append(words, fmt.Sprintf("It expires at %s.", view.Time(msg.ExpiresAt)))
}

// OfferNotices points out what an offer's terms show. old is the offer that it updates, or nil.
func OfferNotices(pool types.Pool, msg *types.MsgPlaceOffer, old *types.Offer, now time.Time) []Notice {
	n := notices(ExpiryNotices(pool, msg.ExpiresAt, now))
	if _, err := pool.ResourceIndex(terms.Pods); err == nil && amountOf(msg.Capacity, terms.Pods) == 0 {
		n.add("pool %s counts pods and a task is one pod, so no task fits an offer without them; add some, such as pods=110", pool.Name)
	}
	if old != nil {
		n.dropped("offer "+msg.Name,
			loss{old.ExpiresAt != nil && msg.ExpiresAt == nil, "expiry at " + view.Time(old.ExpiresAt), "expires"},
			loss{old.Endpoint != "" && msg.Endpoint == "", "endpoint " + old.Endpoint, "endpoint"},
			loss{len(old.Labels) > 0 && len(msg.Labels) == 0, "labels " + view.Labels(old.Labels), "labels"},
			loss{len(old.Floor) > 0 && len(msg.Floor) == 0, "floor " + view.Prices(pool, old.Floor), "floor"},
		)
	}
	return n
}

// ExpiryNotices points out an offer's expiry that does not mean what it seems to.
//
// Rounds begin with a block and not on the clock, so any expiry falls within one. That is not worth saying of
// a round that is over in seconds, unless the offer is about as brief.
func ExpiryNotices(pool types.Pool, expiry *time.Time, now time.Time) []Notice {
	var n notices
	switch round := pool.Settings.RoundDuration; {
	case expiry == nil:
	case expiresUnused(pool, expiry):
		n.add("the offer expires before the next round, at %s, so it takes part in no more rounds; any leases that it has hold until then",
			view.Time(pool.NextRoundAt))
	case round >= time.Minute || 100*round >= expiry.Sub(now):
		n.add("the offer expires in mid-round, at %s, and is still bound to serve that round's leases for up to %s more",
			view.Time(expiry), view.Duration(round))
	}
	return n
}
