package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func offerCommand() *cobra.Command {
	var endpoint, labels, floor string
	cmd := txCommand(command.Help{
		Use:   "offer POOL NAME CAPACITY",
		Short: "Offer a machine, or replace the terms of your offer of that name",
		Long: `Amounts are Kubernetes quantities, rounded down to what the pool counts. The offer takes part from the
next round. Its bond comes back when it goes.`,
		Examples: []string{
			"tx fairshare offer lab node-1 cpu=32,memory=256Gi,gpu=8 --expires 24h --from provider",
			"tx fairshare offer lab node-2 cpu=64,memory=1Ti,gpu=8 --labels model=h100 --floor gpu=50 --from provider",
		},
	}, func(a author, args []string) (d draft, err error) {
		msg := &types.MsgPlaceOffer{Provider: a.Signer(), Pool: args[0], Name: args[1], Endpoint: endpoint}
		if err := types.ValidateName(msg.Name); err != nil {
			return d, err
		}
		if msg.ExpiresAt, err = a.expiry(); err != nil {
			return d, err
		}
		if msg.Labels, err = terms.ParseLabels(labels); err != nil {
			return d, err
		}
		entries, err := quantity.ParseList(args[2])
		if err != nil {
			return d, err
		}
		pool, err := a.pool(msg.Pool)
		if err != nil {
			return d, err
		}
		if msg.Capacity, err = a.Terms(pool).Capacity(entries); err != nil {
			return d, err
		}
		if msg.Floor, err = a.Terms(pool).Floor(floor); err != nil {
			return d, err
		}
		if err := cmp.Or(pool.ValidateOffer(msg.Capacity, endpoint), pool.ValidateLabels(msg.Labels), pool.ValidateFloor(msg.Floor)); err != nil {
			return d, err
		}
		return draftOffer(a, pool, msg)
	})
	cmd.Flags().StringVar(&endpoint, "endpoint", "", "Where tenants reach the machine")
	cmd.Flags().StringVar(&labels, "labels", "", "What sort of machine it is, under the pool's label keys, such as model=h100,site=north")
	cmd.Flags().StringVar(&floor, "floor", "", "Least prices per unit and round on this machine, such as gpu=50,memory=0.5/Gi")
	return takesExpiry(readsPool(cmd))
}

// draftOffer holds an offer against the one that it updates.
func draftOffer(a author, pool types.Pool, msg *types.MsgPlaceOffer) (draft, error) {
	var old *types.Offer
	if a.online() {
		reply, err := a.node.Offer(a.Ctx, &types.QueryOfferRequest{Pool: msg.Pool, Provider: msg.Provider, Name: msg.Name})
		if stands, err := node.Found(err); stands {
			old = &reply.Offer
		} else if err != nil {
			return draft{}, err
		}
	}
	a.notices(review.OfferNotices(pool, msg, old, time.Now()))
	d := newDraft(pool.Name, msg, review.OfferWords(pool, msg, old)...)
	if old != nil || !a.online() {
		return d.stopping(), nil
	}
	params, err := a.node.GetParams(a.Ctx)
	if err == nil {
		d.holdBond(params.OfferBond, "offer")
	}
	return d, err
}

func renewOfferCommand() *cobra.Command {
	var provider string
	cmd := txCommand(command.Help{
		Use:      "renew-offer POOL NAME",
		Short:    "Set the expiry of your offer, and nothing else",
		Examples: []string{"tx fairshare renew-offer lab node-1 --expires 24h --from provider"},
	}, func(a author, args []string) (d draft, err error) {
		if a.Flag("expires") == "" {
			return d, errors.New("give the new expiry, such as --expires 24h")
		}
		msg := &types.MsgRenewOffer{Pool: args[0], Name: args[1]}
		if msg.ExpiresAt, err = a.expiry(); err != nil {
			return d, err
		}
		if msg.Provider, err = a.principal(provider); err != nil {
			return d, err
		}
		if a.live() {
			pool, err := a.pool(msg.Pool)
			if err != nil {
				return d, err
			}
			a.notices(review.ExpiryNotices(pool, msg.ExpiresAt, a.Start))
		}
		words := fmt.Sprintf("Set offer %s in pool %s to expire at %s.", msg.Name, msg.Pool, view.Time(msg.ExpiresAt))
		return a.onBehalf(msg.Provider, newDraft(msg.Pool, msg, words)), nil
	})
	cmd.Flags().StringVar(&provider, "provider", "", "Whose offer, if not that of --from, which then needs the provider's grant")
	return takesExpiry(cmd)
}

func withdrawOfferCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "withdraw-offer POOL NAME",
		Short:    "Withdraw your offer, and get its bond back",
		Long:     "Its leases were paid for, and hold until the next round.",
		Examples: []string{"tx fairshare withdraw-offer lab node-1 --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft(args[0], &types.MsgWithdrawOffer{Provider: a.Signer(), Pool: args[0], Name: args[1]},
			fmt.Sprintf("Withdraw offer %s from pool %s, and get its bond back.", args[1], args[0]),
			"You are still bound to serve its leases until the next round.").stopping(), nil
	})
}

func collectCommand() *cobra.Command {
	return txCommand(command.Help{
		Use:      "collect [DENOM]",
		Short:    "Collect your earnings from all pools, and any refunds that you are owed",
		Examples: []string{"tx fairshare collect --from provider", "tx fairshare collect uweight --from provider"},
	}, func(a author, args []string) (draft, error) {
		return newDraft("", &types.MsgCollect{Address: a.Signer(), Denom: args[0]},
			fmt.Sprintf("Collect your earnings, and any refunds that you are owed, in %s.", cmp.Or(args[0], "every denom"))), nil
	})
}
