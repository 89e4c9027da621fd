package cli

import (
	"cmp"

	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/spf13/cobra"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/command"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

const providerUsage = "Only this provider's, by address or key name"

func offersCommand() *cobra.Command {
	var provider string
	cmd := listCommand(bothOrders, command.Help{
		Use:      "offers POOL",
		Short:    "List a pool's offers",
		Examples: []string{"query fairshare offers lab", "query fairshare offers lab --provider provider"},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		r, address, err := q.rosterAndAccount(args[0], provider)
		if err != nil {
			return nil, err
		}
		reply, err := q.node.ListOffers(q.Ctx, args[0], address, part)
		if err != nil {
			return nil, err
		}
		return reply.Pagination, q.Print(&reply, view.Offers(r, reply.Offers))
	})
	cmd.Flags().StringVar(&provider, "provider", "", providerUsage)
	return cmd
}

func showOfferCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "offer POOL PROVIDER NAME",
		Short:    "Show an offer",
		Examples: []string{"query fairshare offer lab provider node-1"},
	}, func(q querier, args []string) error {
		r, provider, err := q.rosterAndAccount(args[0], args[1])
		sought := types.Departure{Pool: args[0], Address: provider, Name: args[2], Offer: true}
		if err != nil {
			return q.orGone(err, "offer", sought)
		}
		reply, err := q.node.Offer(q.Ctx, &types.QueryOfferRequest{Pool: args[0], Provider: provider, Name: args[2]})
		if err != nil {
			return q.orGone(err, "offer", sought)
		}
		return q.Print(reply, view.Offer(r, reply.Offer))
	})
}

func leasesCommand() *cobra.Command {
	var provider, offer, owner string
	cmd := listCommand(oneOrder, command.Help{
		Use:   "leases POOL",
		Short: "List which tasks run on which offers in a pool's last round",
		Examples: []string{
			"query fairshare leases lab", "query fairshare leases lab --provider provider --offer node-1", "query fairshare leases lab --owner alice",
		},
	}, func(q querier, args []string, part node.Range) (*query.PageResponse, error) {
		request := types.QueryLeasesRequest{Pool: args[0], Offer: offer}
		var err error
		if request.Provider, err = q.Address(provider); err != nil {
			return nil, err
		}
		if request.Owner, err = q.Address(owner); err != nil {
			return nil, err
		}
		r, err := q.roster(args[0], cmp.Or(owner, provider))
		if err != nil {
			return nil, err
		}
		reply, err := q.node.FindLeases(q.Ctx, request, part)
		if err != nil {
			return nil, err
		}
		var machines view.OfferIndex
		if owner != "" {
			if machines, err = q.machines(args[0], request.Provider); err != nil {
				return nil, err
			}
		}
		return reply.Pagination, q.Print(&reply, view.Leases(r, reply.Leases, machines))
	})
	cmd.Flags().StringVar(&provider, "provider", "", providerUsage)
	cmd.Flags().StringVar(&offer, "offer", "", "Only those on offers of this name")
	cmd.Flags().StringVar(&owner, "owner", "", "Only this tenant's, by address or key name, with the machines' endpoints")
	return cmd
}

func earningsCommand() *cobra.Command {
	return queryCommand(command.Help{
		Use:      "earnings ACCOUNT",
		Short:    "Show what an account can collect",
		Examples: []string{"query fairshare earnings provider"},
	}, func(q querier, args []string) error {
		address, err := q.Address(args[0])
		if err != nil {
			return err
		}
		reply, err := q.node.ListEarnings(q.Ctx, address, node.Range{})
		if err != nil {
			return err
		}
		return q.Print(&reply, view.Earnings(reply))
	})
}
