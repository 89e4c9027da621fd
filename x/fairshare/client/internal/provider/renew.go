package provider

import (
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

type renewer struct {
	Agent
	// standing holds the names of the offers that stood last time, and is nil before the first.
	standing map[string]bool
}

// renew waits until an offer has less than half of a term left. It then takes along those that would soon
// follow, so that offers come to share a transaction.
func (r *renewer) renew(ctx context.Context) error {
	reply, err := node.At(r.Client, 0).ListOffers(ctx, r.Pool.Name, r.Provider, node.Range{})
	if node.IsNotFound(err) {
		return errPoolGone
	}
	if err != nil {
		return err
	}
	r.note(reply.Offers)

	var (
		now    = time.Now()
		expiry = terms.After(now, r.Term)
		msgs   []sdk.Msg
		due    bool
	)
	for _, offer := range reply.Offers {
		if offer.ExpiresAt != nil && offer.ExpiresAt.Sub(now) < r.Term/4*3 {
			due = due || offer.ExpiresAt.Sub(now) < r.Term/2
			msgs = append(msgs, r.signable(&types.MsgRenewOffer{Provider: r.Provider, Pool: r.Pool.Name, Name: offer.Name, ExpiresAt: &expiry}))
		}
	}
	if !due {
		return nil
	}
	series, err := r.Sender.Series(ctx)
	if err != nil {
		return err
	}
	return series.Commit(ctx, msgs, func(response *sdk.TxResponse, count int) {
		r.Log.Info("renewed", "offers", count, "until", expiry, "txhash", response.TxHash)
	})
}

// signable wraps a message for a key that holds the provider's grant, rather than the provider's own.
func (r *renewer) signable(msg sdk.Msg) sdk.Msg {
	if r.Client.FromAddress.String() == r.Provider {
		return msg
	}
	return new(authz.NewMsgExec(r.Client.FromAddress, []sdk.Msg{msg}))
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
		if !standing[name] {
			r.Log.Warn("an offer is gone; if it expired, place it again", "offer", name)
		}
	}
	r.standing = standing
}
