package market_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

func readVectors[T any](t *testing.T, path string) []T {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	vectors := decode[[]T](t, data)
	require.NotEmpty(t, vectors)
	return vectors
}

// alsoAsOneOffer returns a round and, if it is pooled and an offer can be so large, the
// same round with a single offer.
func alsoAsOneOffer(r market.Round) []market.Round {
	if r.Capacity == nil || slices.Max(r.Capacity) > place.MaxOfferAmount {
		return []market.Round{r}
	}
	placed := r
	placed.Offers, placed.Capacity = [][]uint64{r.Capacity}, nil
	return []market.Round{r, placed}
}

func TestPolicyVectors(t *testing.T) {
	type vector struct {
		Name    string
		Problem problem
		Tasks   map[string][]uint64
		Charges []string `json:"pdrf_charges"`
	}
	for _, v := range readVectors[vector](t, "testdata/allocate.json") {
		for _, r := range alsoAsOneOffer(v.Problem.round(t)) {
			for _, r.Policy = range allocate.Policies() {
				out := cleared(t, r)
				require.Equal(t, v.Tasks[r.Policy.String()], tasks(out), "%s under %s", v.Name, r.Policy)
				if r.Policy == allocate.PDRF {
					require.Equal(t, v.Charges, charges(out), v.Name)
				}
			}
		}
	}
}

// The vectors of several rounds are run by the simulator's tests, since it carries the history.
func TestMarketVectors(t *testing.T) {
	type vector struct {
		Name    string
		Problem problem
		Rounds  int
		Expect  map[string]map[string]json.RawMessage
	}
	for _, v := range readVectors[vector](t, "testdata/market.json") {
		if v.Rounds > 0 {
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			for _, r := range alsoAsOneOffer(v.Problem.round(t)) {
				got := v.Problem.fields(cleared(t, r))
				for field, expected := range v.Expect {
					for ids, want := range expected {
						var sum uint64
						for id := range strings.SplitSeq(ids, "+") {
							require.Contains(t, got[field], id)
							sum += got[field][id]
						}
						if want[0] != '[' {
							require.Equal(t, decode[number](t, want).whole(), sum, "%s of %s", field, ids)
							continue
						}
						within := decode[[2]number](t, want)
						require.True(t, within[0].whole() <= sum && sum <= within[1].whole(), "%s of %s is %d", field, ids, sum)
					}
				}
			}
		})
	}
}

// fields returns an outcome's figures by name and id.
func (p problem) fields(out *market.Outcome) map[string]map[string]uint64 {
	fields := map[string]map[string]uint64{"tasks": {}, "charge": {}, "earnings": {}}
	for i, claim := range p.Claims {
		fields["tasks"][claim.ID], fields["charge"][claim.ID] = out.Allocations[i].Tasks, out.Allocations[i].Charge.Uint64()
	}
	for o, offer := range p.Offers {
		fields["earnings"][offer.ID] = out.Earnings[o].Uint64()
	}
	return fields
}

// The trace with GPU models and single cards, against the optimum for divisible tasks.
// With -v this prints the figures in docs/algorithm.md.
func TestFairnessUnderSelectors(t *testing.T) {
	for _, name := range []string{"models-cap2.json", "models-cap10.json"} {
		data, err := os.ReadFile("../../../../shared/vectors/" + name)
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("the trace's optimum is not in ../shared/vectors, beside the module root")
		}
		require.NoError(t, err)
		v := decode[struct {
			Problem problem
			Fair    map[string]float64 `json:"fair_tasks"`
		}](t, data)
		r := v.Problem.round(t)
		out := cleared(t, r)
		require.False(t, out.Incomplete)
		requireSettled(t, r, out)

		measure := func(got func(market.Allocation) uint64) (kept, fifthPercentile float64) {
			var all float64
			var ratios []float64
			for i, claim := range v.Problem.Claims {
				tasks, fair := float64(got(out.Allocations[i])), v.Fair[claim.ID]
				if kept, all = kept+min(tasks, fair), all+fair; fair >= 5 {
					ratios = append(ratios, tasks/fair)
				}
			}
			slices.Sort(ratios)
			return kept / all, ratios[len(ratios)/20]
		}
		targetsKept, targetsLow := measure(func(a market.Allocation) uint64 { return a.Target })
		kept, low := measure(func(a market.Allocation) uint64 { return a.Tasks })
		t.Logf("%s: targets %.3f of the fair tasks, 5th percentile %.3f; placed %.3f and %.3f", name, targetsKept, targetsLow, kept, low)
		require.GreaterOrEqual(t, kept, 0.90)
		require.GreaterOrEqual(t, low, 0.70)
	}
}

// requireSettled checks that a round with its own leases as input changes nothing.
func requireSettled(t require.TestingT, r market.Round, out *market.Outcome) {
	require.Equal(t, out, cleared(t, withLeases(r, out)))
}
