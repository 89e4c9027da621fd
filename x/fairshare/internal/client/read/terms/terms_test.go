package terms_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/terms"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

func reader(weighting types.Weighting) terms.Reader {
	return terms.Reader{Notify: func(string) {}, Pool: types.Pool{
		Name: "lab", Denom: "uweight", Weighting: weighting, WeightUnit: math.OneInt(),
		Resources: []types.Resource{{Name: "cpu", Decimals: 3}, {Name: "memory"}},
		Settings:  types.PoolSettings{RoundDuration: time.Hour, Policy: types.POLICY_PDRF},
	}}
}

func weigh(r terms.Reader, task, weight, spend string) (types.BidTerms, error) {
	list, err := quantity.ParseList(task)
	if err != nil {
		return types.BidTerms{}, err
	}
	amounts, err := r.Task(list)
	if err != nil {
		return types.BidTerms{}, err
	}
	return r.Weigh(types.BidTerms{Task: amounts}, weight, spend)
}

func TestWeigh(t *testing.T) {
	const auction, perResource, assigned = types.WEIGHTING_AUCTION, types.WEIGHTING_AUCTION_PER_RESOURCE, types.WEIGHTING_ASSIGNED
	for _, c := range []struct {
		weighting           types.Weighting
		weight, spend, want string
	}{
		{auction, "010uweight", "", "10uweight for 10uweight"},
		{auction, "100", "", "give it with its denom, such as 100uweight"},
		{auction, "1.5uweight", "", "give a whole number"},
		{auction, "1uweight", "1uweight", "leave out the spend"},
		{auction, "cpu=1uweight", "", "takes one weight a bid"},
		{perResource, "memory=1uweight,cpu=3uweight", "", "cpu=3uweight,memory=1uweight for 4uweight"},
		{perResource, "4uweight", "", "such as cpu=10uweight,memory=10uweight"},
		{perResource, "cpu=3uweight", "", "the task uses memory"},
		{assigned, "", "", "1 for 0uweight"},
		{assigned, "2", "50uweight", "2 for 50uweight"},
		{assigned, "2uweight", "", "give a plain number"},
	} {
		got, err := weigh(reader(c.weighting), "cpu=1,memory=1Gi", c.weight, c.spend)
		if err != nil {
			require.ErrorContains(t, err, c.want)
		} else {
			require.Equal(t, c.want, view.Weight(got)+" for "+got.Spend.String())
		}
	}
}

func TestASizeWithoutASuffixGetsANotice(t *testing.T) {
	for amounts, want := range map[string][]string{
		"memory=16":         {"memory=16 has no suffix, so it counts as bytes; did you mean 16Mi or 16Gi?"},
		"memory=262144":     {"memory=262144 has no suffix, so it counts as bytes; did you mean 262144Mi or 262144Gi?"},
		"memory=64Ki":       nil,
		"memory=1073741824": nil,
		"cpu=16,memory=0":   nil,
	} {
		list, err := quantity.ParseList(amounts)
		require.NoError(t, err)
		var got []string
		r := reader(types.WEIGHTING_AUCTION)
		r.Notify = func(notice string) { got = append(got, notice) }
		_, err = r.Capacity(list)
		require.NoError(t, err)
		require.Equal(t, want, got, amounts)
	}
}

func TestATaskIsOnePod(t *testing.T) {
	for task, want := range map[string]string{
		"memory=1Gi": "pods=1,memory=1Gi", "pods=0,cpu=1": "cpu=1,pods=1", "cpu=1,pods=2": "cpu=1,pods=2", "cpu=0": "",
	} {
		r, notices := reader(types.WEIGHTING_AUCTION), 0
		r.Pool.Resources = slices.Insert(r.Pool.Resources, 1, types.Resource{Name: "pods", Decimals: 3})
		r.Notify = func(string) { notices++ }
		list, err := quantity.ParseList(task)
		require.NoError(t, err)
		got, err := r.Task(list)
		require.NoError(t, err)
		require.Equal(t, want, view.ExactAmounts(r.Pool, got))
		require.Equal(t, strings.Count(want, "pods=1"), notices, task)
	}
}

func TestReservePrices(t *testing.T) {
	for list, want := range map[string]string{
		"cpu=2uweight": "2.000000000000000000", "cpu=1/100m": "10.000000000000000000", "memory=0.5uweight/Gi": "0.000000000465661287",
	} {
		prices, err := reader(types.WEIGHTING_AUCTION).ReservePrices(list)
		require.NoError(t, err)
		require.Equal(t, want, prices[0].Price.String())
	}
	for _, list := range []string{"cpu=2stake", "cpu=-1", "cpu=1/0", "tpu=1", "memory=0.000000000001/Ti"} {
		_, err := reader(types.WEIGHTING_AUCTION).ReservePrices(list)
		require.Error(t, err, list)
	}
}

func TestExpiry(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 1, time.UTC)
	for text, want := range map[string]string{
		"90s": "2030-01-01T00:01:31Z", "1d12h": "2030-01-02T12:00:01Z", "2030-06-01T02:00:00+02:00": "2030-06-01T00:00:00Z", "": "",
	} {
		at, err := terms.Expiry(text, now)
		require.NoError(t, err)
		require.Equal(t, want, view.Time(at))
	}
	for _, text := range []string{"0s", "-1h", "24", "2029-01-01T00:00:00Z", "tomorrow"} {
		_, err := terms.Expiry(text, now)
		require.Error(t, err, text)
	}
}

// FuzzTerms requires that nothing panics, and that what is taken prints as text that is read back the same.
func FuzzTerms(f *testing.F) {
	f.Add(uint8(0), "cpu=500m,memory=1Gi", "100uweight", "")
	f.Add(uint8(1), "cpu=1e3", "cpu=3uweight", "")
	f.Add(uint8(2), "memory=0.5/Gi", "1d2h", "5uweight")
	f.Add(uint8(0), "model in (h100,a100),site notin (north),!rack,zone", "", "")
	f.Add(uint8(0), "site=north,model=h100", "", "")
	f.Fuzz(func(t *testing.T, weighting uint8, list, weight, spend string) {
		r := reader(types.WEIGHTING_AUCTION + types.Weighting(weighting%3))
		if got, err := weigh(r, list, weight, spend); err == nil {
			again, err := weigh(r, view.ExactAmounts(r.Pool, got.Task), view.Weight(got), spend)
			require.NoError(t, err)
			require.Equal(t, got.String(), again.String())
		}
		if prices, err := r.ReservePrices(list); err == nil {
			for _, price := range prices {
				require.True(t, price.Price.IsPositive())
			}
		}
		if duration, err := terms.Duration(weight); err == nil {
			again, err := terms.Duration(view.Duration(duration))
			require.NoError(t, err)
			require.Equal(t, duration, again)
		}
		if unit, err := terms.WeightUnit(weight); err == nil {
			require.False(t, unit.IsNegative())
		}
		if selector, err := terms.ParseSelector(list); err == nil {
			again, err := terms.ParseSelector(view.Selector(selector))
			require.NoError(t, err)
			require.Equal(t, selector, again)
		}
		if labels, err := terms.ParseLabels(list); err == nil {
			again, err := terms.ParseLabels(view.Labels(labels))
			require.NoError(t, err)
			require.Equal(t, labels, again)
		}
		if resources, err := terms.Resources(list); err == nil {
			require.NotEmpty(t, resources)
		}
	})
}
