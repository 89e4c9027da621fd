package cli

import (
	"errors"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/client/internal/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const expiresUsage = "Expiry, as a length of time from now (24h, 7d) or an RFC 3339 time"

func offerCommand() *cobra.Command {
	var endpoint, expires string
	cmd := txCommand(help{
		use:   "offer POOL NAME CAPACITY",
		short: "Offer a machine, or replace the terms of your offer of that name",
		long: `Amounts are Kubernetes quantities, rounded down to what the pool counts. The offer takes part from the
next round. Its bond comes back when it goes.`,
		examples: []string{"tx fairshare offer lab node-1 cpu=32,memory=256Gi,gpu=8 --expires 24h --from provider"},
	}, func(s *session, args []string) (_ sdk.Msg, err error) {
		msg := &types.MsgPlaceOffer{Provider: s.signer(), Pool: args[0], Name: args[1], Endpoint: endpoint}
		if err := types.ValidateName(msg.Name); err != nil {
			return nil, err
		}
		if msg.ExpiresAt, err = terms.Expiry(expires, time.Now()); err != nil {
			return nil, err
		}
		entries, err := quantity.ParseList(args[2])
		if err != nil {
			return nil, err
		}
		pool, err := s.pool(msg.Pool)
		if err != nil {
			return nil, err
		}
		if msg.Capacity, err = s.terms(pool).Capacity(entries); err != nil {
			return nil, err
		}
		if err := pool.ValidateOffer(msg.Capacity, endpoint); err != nil {
			return nil, err
		}
		return msg, s.reviewOffer(msg)
	})
	cmd.Flags().StringVar(&endpoint, "endpoint", "", "Where tenants reach the machine")
	cmd.Flags().StringVar(&expires, "expires", "", expiresUsage)
	return readsPool(cmd)
}

// reviewOffer says what an update drops by leaving out a flag.
func (s *session) reviewOffer(msg *types.MsgPlaceOffer) error {
	if !s.online() {
		return nil
	}
	old, err := s.node.Offer(s.ctx, &types.QueryOfferRequest{Pool: msg.Pool, Provider: msg.Provider, Name: msg.Name})
	if node.IsNotFound(err) {
		return nil
	}
	if err != nil {
		return err
	}
	if old.Offer.ExpiresAt != nil && msg.ExpiresAt == nil {
		s.notice("this update drops the offer's expiry at " + view.Time(old.Offer.ExpiresAt) + "; pass --expires to keep one")
	}
	if old.Offer.Endpoint != "" && !s.changed("endpoint") {
		s.notice("this update drops the offer's endpoint " + old.Offer.Endpoint + "; pass --endpoint to keep it")
	}
	return nil
}

func renewOfferCommand() *cobra.Command {
	var expires string
	cmd := txCommand(help{
		use:      "renew-offer POOL NAME",
		short:    "Set the expiry of your offer, and nothing else",
		examples: []string{"tx fairshare renew-offer lab node-1 --expires 24h --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		if expires == "" {
			return nil, errors.New("give the new expiry, such as --expires 24h")
		}
		at, err := terms.Expiry(expires, time.Now())
		return &types.MsgRenewOffer{Provider: s.signer(), Pool: args[0], Name: args[1], ExpiresAt: at}, err
	})
	cmd.Flags().StringVar(&expires, "expires", "", expiresUsage)
	return cmd
}

func withdrawOfferCommand() *cobra.Command {
	return txCommand(help{
		use:      "withdraw-offer POOL NAME",
		short:    "Withdraw your offer, and get its bond back",
		long:     "Its leases were paid for, and hold until the next round.",
		examples: []string{"tx fairshare withdraw-offer lab node-1 --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgWithdrawOffer{Provider: s.signer(), Pool: args[0], Name: args[1]}, nil
	})
}

func collectCommand() *cobra.Command {
	return txCommand(help{
		use:      "collect [DENOM]",
		short:    "Collect your earnings from all pools, and any refunds that you are owed",
		examples: []string{"tx fairshare collect --from provider", "tx fairshare collect uweight --from provider"},
	}, func(s *session, args []string) (sdk.Msg, error) {
		return &types.MsgCollect{Address: s.signer(), Denom: args[0]}, nil
	})
}
