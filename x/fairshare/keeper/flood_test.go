package keeper_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/round"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// The caps on one block of a flood. Gas and bytes allocated stand for time and memory, and do not vary with the machine.
const (
	refusalGas      = 60_000
	floodBlockBytes = 512 << 20
)

// A flooder takes every pool that the chain allows but one, asks for the shortest rounds, and fills some pools to
// every limit with dust. The long run has the default limits.
func TestHonestPoolClearsDuringAFlood(t *testing.T) {
	params, filled := types.DefaultParams(), 3
	if !mt.Long() {
		params.MaxPools, params.MaxOffers, params.MaxBids, params.MaxMembers, params.MaxBlockWork = 100, 100, 250, 250, 1_000
	}
	c := mt.New(t, mt.WithParams(func(p *types.Params) { *p = params }))
	flooder, before := c.Accounts[1], c.Coins(c.Accounts[1].Address)
	c.Send(
		mt.With(mt.Pool(c.Admin, "zz-honest"), func(m *types.MsgCreatePool) { m.Settings.RoundDuration = time.Second }),
		mt.Offer(c.Admin, "zz-honest", "node", "cpu=1"), mt.Bid(c.Alice, "zz-honest", "a", "cpu=1", 1, 1_000_000),
	)

	pool := func(i int) sdk.Msg {
		return mt.With(mt.Pool(flooder, fmt.Sprint("flood-", i)), func(m *types.MsgCreatePool) { m.Settings.RoundDuration = params.MinRoundDuration })
	}
	var flood []sdk.Msg
	// upTo adds as many messages as a limit allows, and returns the one after.
	upTo := func(limit uint32, msg func(int) sdk.Msg) sdk.Msg {
		for i := range int(limit) {
			flood = append(flood, msg(i))
		}
		return msg(int(limit))
	}
	excess := []sdk.Msg{upTo(params.MaxPools-1, pool)}
	for p := range filled {
		name := fmt.Sprint("flood-", p)
		excess = append(excess,
			upTo(params.MaxOffers, func(i int) sdk.Msg { return mt.Offer(flooder, name, fmt.Sprint("n", i), "cpu=3") }),
			upTo(params.MaxBids, func(i int) sdk.Msg { return mt.Bid(flooder, name, fmt.Sprint("b", i), "cpu=1", 1, 1_000) }),
			upTo(params.MaxMembers, func(i int) sdk.Msg {
				member := types.Member{Address: sdk.AccAddress(fmt.Sprintf("%020d", i)).String(), Tenant: true}
				return &types.MsgSetMember{Admin: flooder.String(), Pool: name, Member: member}
			}),
		)
	}
	gas := int64(0)
	for batch := range slices.Chunk(flood, 400) {
		gas += c.MustDeliver(flooder, batch...).GasUsed
	}
	t.Logf("%d messages took %d gas and locked %s", len(flood), gas, before.Sub(c.Coins(flooder.Address)...))

	for _, msg := range excess {
		result, err := c.Deliver(flooder, msg)
		require.ErrorIs(t, err, types.ErrLimitReached)
		require.Less(t, result.GasUsed, int64(refusalGas))
	}

	longest := 0
	for range 3 {
		// Any two blocks in a row that leave a pool waiting spend more than one budget on the pools ahead of it.
		ahead := uint64(0)
		for _, p := range c.Genesis().Pools {
			p.Pool.AllocationCount, p.Pool.HostCount = p.Pool.BidCount, p.Pool.OfferCount
			ahead += min(round.Work(p.Pool), params.MaxBlockWork)
		}
		waited := 1
		for ; !slices.Contains(cappedBlock(t, c), "zz-honest"); waited++ {
			require.Less(t, uint64(waited), 2*ahead/params.MaxBlockWork+1)
		}
		longest = max(longest, waited)
	}
	t.Logf("the honest pool cleared once in %d blocks", longest)
	require.Greater(t, longest, filled, "the flood held nothing up, so it tests nothing")
	c.RequireSound()
}

// cappedBlock commits a block a second later, and returns the pools that it cleared.
func cappedBlock(t *testing.T, c *mt.Chain) []string {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	block := c.Block(time.Second)
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(floodBlockBytes))
	return clearedPools(t, block.Events)
}
