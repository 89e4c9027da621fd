package keeper_test

import (
	"fmt"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/internal/testrig/apptest"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// requireTwin commits a block on a chain that computes every round, and requires all that anyone can see of it to be
// as on the chain that has just committed the same block.
func requireTwin(t apptest.T, c, twin *mt.Chain, block *abci.ResponseFinalizeBlock, elapsed time.Duration, txs ...apptest.Tx) {
	t.Helper()
	twin.WakeAll()
	computed := twin.Block(elapsed, txs...)
	require.Equal(t, computed.Events, block.Events)
	for i, result := range block.TxResults {
		require.Equal(t, computed.TxResults[i].Events, result.Events)
		require.Equal(t, computed.TxResults[i].Code, result.Code)
		require.Equal(t, computed.TxResults[i].Data, result.Data)
	}
	want, got := everythingVisible(t, twin), everythingVisible(t, c)
	require.Len(t, got, len(want))
	for i := range want {
		if !sameReply(want[i], got[i]) {
			require.Equal(t, fmt.Sprint(want[i]), fmt.Sprint(got[i]), "%T", want[i])
		}
	}
}

func sameReply(a, b proto.Message) bool {
	x, errX := proto.Marshal(a)
	y, errY := proto.Marshal(b)
	return errX == nil && errY == nil && string(x) == string(y)
}

// everythingVisible returns every balance, the reply to every query but Records, and the export. That says which rounds
// were quiet, and leaves them out of its sheets and of the present turn, so those parts are left to the queries.
func everythingVisible(t apptest.T, c *mt.Chain) []proto.Message {
	t.Helper()
	ctx, q, gs := c.Context(), c.Query(), c.Genesis()
	replies := []proto.Message{gs, &types.MsgCollectResponse{Amount: c.Coins(mt.ModuleAddress())}}
	add := func(reply proto.Message, err error) {
		require.NoError(t, err)
		replies = append(replies, reply)
	}
	add(q.Params(ctx, &types.QueryParamsRequest{}))
	add(q.Pools(ctx, &types.QueryPoolsRequest{}))
	for _, account := range c.Accounts {
		add(&types.MsgCollectResponse{Amount: c.Coins(account.Address)}, nil)
		add(q.Earnings(ctx, &types.QueryEarningsRequest{Address: account.String()}))
		add(q.BidsByOwner(ctx, &types.QueryBidsByOwnerRequest{Owner: account.String()}))
		add(q.AllocationsByOwner(ctx, &types.QueryAllocationsByOwnerRequest{Owner: account.String()}))
		add(q.Departures(ctx, &types.QueryDeparturesRequest{Address: account.String()}))
	}
	for i := range gs.Pools {
		p := &gs.Pools[i]
		p.Quiet, p.Sheets = nil, nil
		for s := range p.Standings {
			p.Standings[s].Leased = nil
		}
		name := p.Pool.Name
		add(q.Pool(ctx, &types.QueryPoolRequest{Pool: name}))
		add(q.Members(ctx, &types.QueryMembersRequest{Pool: name}))
		add(q.Groups(ctx, &types.QueryGroupsRequest{Pool: name}))
		add(q.Offers(ctx, &types.QueryOffersRequest{Pool: name}))
		add(q.Bids(ctx, &types.QueryBidsRequest{Pool: name}))
		add(q.Allocations(ctx, &types.QueryAllocationsRequest{Pool: name}))
		add(q.Leases(ctx, &types.QueryLeasesRequest{Pool: name}))
		add(q.Rounds(ctx, &types.QueryRoundsRequest{Pool: name}))
		from := c.Time().Add(-72 * time.Hour).Format(time.DateOnly)
		add(q.Usage(ctx, &types.QueryUsageRequest{Pool: name, From: from}))
		add(q.Statement(ctx, &types.QueryStatementRequest{Pool: name, From: from}))
		if p.Pool.Weighting == types.WEIGHTING_ASSIGNED {
			add(q.Shares(ctx, &types.QuerySharesRequest{Pool: name}))
		}
		if p.Pool.Round > 0 {
			add(q.Round(ctx, &types.QueryRoundRequest{Pool: name}))
		}
		for _, o := range p.Offers {
			add(q.Offer(ctx, &types.QueryOfferRequest{Pool: name, Provider: o.Provider, Name: o.Name}))
		}
		for _, b := range p.Bids {
			add(q.Bid(ctx, &types.QueryBidRequest{Pool: name, Owner: b.Owner, Name: b.Name}))
		}
		for _, a := range p.Allocations {
			add(q.Allocation(ctx, &types.QueryAllocationRequest{Pool: name, Owner: a.Owner, Name: a.Name}))
		}
	}
	return replies
}
