package audit_test

import (
	"slices"
	"testing"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/audit"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/state"
	mt "github.com/fairshare-chain/fairshare/x/fairshare/internal/testrig/markettest"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func book(t *testing.T, c *mt.Chain) state.Book {
	t.Helper()
	b, err := c.Store().GetBook(c.Context(), c.Pool("lab"))
	require.NoError(t, err)
	return b
}

func TestStateReportsWhatIsOwed(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	params := types.DefaultParams()
	bonds := params.PoolBond.Add(params.OfferBond).Add(params.BidBond).Add(params.BidBond)
	report := c.RequireSound()
	require.Equal(t, sdk.NewCoins(bonds, mt.Coin(2000)), report.Liabilities)
	require.Equal(t, []int{1, 1, 2}, []int{report.Pools, report.Offers, report.Bids})
}

func TestStateCatchesCorruption(t *testing.T) {
	editResult := func(edit func(*state.Result)) func(*testing.T, *mt.Chain) error {
		return func(t *testing.T, c *mt.Chain) error {
			t.Helper()
			return c.Store().ReplaceResult(c.Context(), "lab", book(t, c).Last, *mt.With(new(book(t, c).Last), edit))
		}
	}
	for finding, corrupt := range map[string]func(*testing.T, *mt.Chain) error{
		"holds 1999uweight and owes 2000uweight": func(_ *testing.T, c *mt.Chain) error {
			return c.App.BankKeeper.SendCoins(c.Context(), mt.ModuleAddress(), c.Bob.Address, sdk.Coins{mt.Coin(1)})
		},
		"holds 2000uweight and owes 2001uweight": func(t *testing.T, c *mt.Chain) error {
			t.Helper()
			bid := book(t, c).Bids[0]
			bid.Value.Funded.Int = bid.Value.Funded.AddRaw(1)
			return c.Store().Bids.Set(c.Context(), bid.Key(), bid.Value)
		},
		"differ from charges by -1uweight": func(_ *testing.T, c *mt.Chain) error {
			less := state.Earnings{Earned: math.NewInt(199), Refunds: math.ZeroInt()}
			return c.Store().Earnings.Set(c.Context(), collections.Join(c.Provider.Address, mt.Denom), less)
		},
		"charged 101 for": editResult(func(r *state.Result) { r.Allocations[0].Charge.Int = math.NewInt(101) }),
		"add up to 199 ":  editResult(func(r *state.Result) { r.Allocations[0].Charge.Int = math.NewInt(99) }),
		"is overfilled":   editResult(func(r *state.Result) { r.Allocations[0].Tasks++; r.Leases[0][0].Tasks++ }),
		"do not add up":   editResult(func(r *state.Result) { r.Allocations[0].Tasks++ }),
		"is malformed":    editResult(func(r *state.Result) { r.Leases[0][0].Host = 7 }),
	} {
		t.Run(finding, func(t *testing.T) {
			c := mt.Classic(t)
			c.Round()
			require.NoError(t, corrupt(t, c))
			_, err := c.Audit()
			require.ErrorIs(t, err, audit.ErrBreach)
			require.ErrorContains(t, err, finding)
		})
	}
}

func TestStateCatchesAnyLostOrStrayRecord(t *testing.T) {
	c := mt.Classic(t)
	expiry := c.Time().Add(24 * time.Hour)
	c.Send(
		&types.MsgSetMember{Admin: c.Admin.String(), Pool: "lab", Member: types.Member{Address: c.Bob.String(), Tenant: true}},
		&types.MsgRenewOffer{Provider: c.Provider.String(), Pool: "lab", Name: "node", ExpiresAt: &expiry},
		mt.With(mt.Bid(c.Bob, "lab", "b", "cpu=1", 5, 0), func(m *types.MsgPlaceBid) { m.Terms.ExpiresAt = &expiry }),
	)
	c.Round()
	kv := c.Service().OpenKVStore(c.Context())
	all, err := c.Query().Records(c.Context(), &types.QueryRecordsRequest{})
	require.NoError(t, err)
	require.Len(t, all.Records, c.RequireSound().Records)

	for _, record := range all.Records {
		value, stray := append([]byte{}, record.Value...), slices.Concat(record.Key, []byte("x"))
		require.NoError(t, kv.Delete(record.Key))
		_, err := c.Audit()
		require.ErrorIs(t, err, audit.ErrBreach, "without %q", record.Key)
		require.NoError(t, kv.Set(record.Key, value))

		require.NoError(t, kv.Set(stray, value))
		_, err = c.Audit()
		require.ErrorIs(t, err, audit.ErrBreach, "with %q", stray)
		require.NoError(t, kv.Delete(stray))
	}
	c.RequireSound()
}

// These results are feasible and add up, so only recomputing shows that they are wrong.
func TestRoundCatchesAnUnfairResult(t *testing.T) {
	c := mt.Classic(t)
	c.Round()
	before := book(t, c).Last
	c.Send(mt.Bid(c.Alice, "lab", "a", "cpu=1,memory=4", 300, 0))
	c.Round()
	summary := c.Genesis().Pools[0].Rounds[1]
	require.NoError(t, c.Auditor().Round(summary, book(t, c), before))

	for finding, corrupt := range map[string]func(*types.Round, *state.Result){
		"differs: stored 0 tasks": func(_ *types.Round, r *state.Result) { r.Allocations[0].Tasks, r.Leases[0] = 0, nil },
		"not those that stood":    func(_ *types.Round, r *state.Result) { r.Hosts[0].Provider = c.Admin.Address },
		"1 allocations for 2":     func(_ *types.Round, r *state.Result) { r.Allocations = r.Allocations[:1] },
		"the summary differs":     func(s *types.Round, _ *state.Result) { s.Incomplete = true },
	} {
		summary, after := summary, book(t, c)
		corrupt(&summary, &after.Last)
		err := c.Auditor().Round(summary, after, before)
		require.ErrorIs(t, err, audit.ErrBreach)
		require.ErrorContains(t, err, finding)
	}
}
