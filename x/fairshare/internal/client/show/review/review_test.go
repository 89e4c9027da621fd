package review_test

import (
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/review"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

var now = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

func lab() types.Pool {
	return types.Pool{
		Name: "lab", Denom: "uweight", Weighting: types.WEIGHTING_AUCTION, WeightUnit: math.OneInt(),
		Status: types.POOL_STATUS_ACTIVE, NextRoundAt: new(now.Add(10 * time.Minute)),
		Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "gpu", Decimals: 3}},
		Settings: types.PoolSettings{
			RoundDuration: time.Hour, Policy: types.POLICY_PDRF, Pricing: types.PRICING_SECOND_PRICE,
			Hardware: &types.Hardware{LabelKeys: []string{"model"}, Devices: "gpu"},
		},
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var reader = terms.Reader{Pool: lab(), Notify: func(string) {}}

func amounts(list string) []types.Amount { return must(reader.Task(must(quantity.ParseList(list)))) }

func tokens(amount int64) sdk.Coin { return sdk.NewInt64Coin("uweight", amount) }

// requireNotices requires one notice for each wanted text, in order, and no other.
func requireNotices(t *testing.T, got []review.Notice, want ...string) {
	t.Helper()
	require.Len(t, got, len(want))
	for i, text := range want {
		require.Contains(t, got[i].Text, text)
	}
}

func TestABidIsHeldAgainstTheMachines(t *testing.T) {
	offer := func(capacity, labels, floor string) types.Offer {
		return types.Offer{Capacity: amounts(capacity), Labels: must(terms.ParseLabels(labels)), Floor: must(reader.Floor(floor))}
	}
	h100 := offer("cpu=16,gpu=4", "model=h100", "gpu=50")
	machines := review.NewSupply(lab(), []types.Offer{h100, offer("cpu=64,gpu=2", "model=t4", "gpu=5"), h100})
	for _, c := range []struct {
		task, selector        string
		minTasks, maxPerOffer uint64
		spend                 int64
		want                  []string
	}{
		{"gpu=1", "", 0, 0, 5, nil},
		{"gpu=1", "", 0, 0, 4, []string{"a round of 1 task costs 5uweight"}},
		{"gpu=4", "", 0, 0, 199, []string{"a round of 1 task costs 200uweight"}},
		{"gpu=1", "model=h100", 2, 0, 99, []string{"a round of 2 tasks costs 100uweight"}},
		{"gpu=1", "model=a100", 0, 0, 1000, []string{"no offer matches the selector model=a100"}},
		{"gpu=8", "", 0, 0, 1000, []string{"larger than any machine that the bid may use (none has more than gpu=4)"}},
		{"cpu=32,gpu=4", "", 0, 0, 1000, []string{"larger than any machine that the bid may use."}},
		{"gpu=4", "model=t4", 0, 0, 1000, []string{"none has more than gpu=2"}},
		{"gpu=1", "", 10, 0, 1000, nil},
		{"gpu=1", "", 11, 0, 1000, []string{"have room for 10"}},
		{"gpu=1", "", 4, 1, 1000, []string{"have room for 3"}},
		{"gpu=0.6", "", 11, 0, 1000, []string{"have room for 10"}}, // The totals would hold 15.
	} {
		bid := types.BidTerms{
			Task: amounts(c.task), Selector: must(terms.ParseSelector(c.selector)), MinTasks: c.minTasks, MaxPerOffer: c.maxPerOffer, Spend: tokens(c.spend),
		}
		requireNotices(t, machines.Notices(bid), c.want...)
	}
	requireNotices(t, review.NewSupply(lab(), nil).Notices(types.BidTerms{Task: amounts("cpu=1")}), "has no offers")
}

func TestBidNotices(t *testing.T) {
	pool := lab()
	pool.Settings.ReservePrices = must(reader.ReservePrices("cpu=0.5,gpu=10"))
	bid := types.BidTerms{Task: amounts("cpu=1,gpu=1"), Spend: tokens(11)}
	requireNotices(t, review.BidNotices(pool, "a", bid, nil))
	requireNotices(t, review.BidNotices(pool, "a", types.BidTerms{Task: amounts("cpu=1,gpu=0.5"), Spend: tokens(5), ExpiresAt: pool.NextRoundAt}, nil),
		"quota of 0", "costs 6uweight, and the bid pays at most 5uweight", "expires before the next round")

	old := &types.Bid{
		Terms:  types.BidTerms{MaxTasks: 8, MinTasks: 2, MaxPerOffer: 1, ExpiresAt: &now, Selector: must(terms.ParseSelector("model"))},
		Demand: &types.Demand{Tasks: 3},
	}
	requireNotices(t, review.BidNotices(pool, "a", bid, old), "--max-tasks", "--expires", "--selector", "--min-tasks", "--max-per-offer", "stays at 3 tasks")
	bid.MaxTasks = 3
	requireNotices(t, review.BidNotices(pool, "a", bid, &types.Bid{Demand: old.Demand}))
}

func TestHowLongADepositLasts(t *testing.T) {
	for deposit, want := range map[int64]string{
		100: "1 round (1h)", 2599: "25 rounds (25h)", 10_000: "100 rounds (4d)", 1e18: "10000000000000000 rounds",
	} {
		require.Equal(t, ", which lasts at least "+want, review.Lasts(lab(), tokens(100), tokens(deposit)))
	}
	require.Empty(t, review.Lasts(lab(), tokens(0), tokens(5)))
}

func TestAnExpiryInMidRound(t *testing.T) {
	pool := lab()
	requireNotices(t, review.ExpiryNotices(pool, nil, now))
	requireNotices(t, review.ExpiryNotices(pool, new(now.Add(time.Minute)), now), "before the next round")
	requireNotices(t, review.ExpiryNotices(pool, new(now.AddDate(1, 0, 0)), now), "for up to 1h more")
	pool.Settings.RoundDuration, pool.NextRoundAt = 10*time.Second, &now
	requireNotices(t, review.ExpiryNotices(pool, new(now.Add(15*time.Second)), now), "for up to 10s more")
	requireNotices(t, review.ExpiryNotices(pool, new(now.Add(time.Hour)), now))
}

func TestPoolNotices(t *testing.T) {
	pool := lab()
	requireNotices(t, review.PoolNotices(pool))
	pool.Settings.Pricing, pool.Settings.Hardware = types.PRICING_UNSPECIFIED, nil
	pool.Resources = must(terms.Resources("gpu-memory:3,nvidia.com/gpu:8"))
	requireNotices(t, review.PoolNotices(pool), "--pricing second-price", "does not mean 8 of them", "--devices nvidia.com/gpu")
	pool.Weighting, pool.Resources = types.WEIGHTING_ASSIGNED, must(terms.Resources("gpu"))
	requireNotices(t, review.PoolNotices(pool))
}

func TestAnUpdateNamesOnlyWhatChanges(t *testing.T) {
	next := lab()
	next.Settings.Hardware, next.Settings.ReservePrices = &types.Hardware{Devices: "gpu"}, must(reader.ReservePrices("gpu=10"))
	require.Equal(t, "  reserve prices: gpu=10uweight, in place of none\n  label keys: none, in place of model",
		strings.Join(review.SettingsWords(lab(), next)[1:], "\n"))
}
