package market_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"testing"

	"cosmossdk.io/math"
	"github.com/stretchr/testify/require"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

type vectorProblem struct {
	Capacity map[string]math.Int
	Claims   []struct {
		Task, Weights map[string]math.Int
		Weight        uint64 `json:",string"`
		MaxTasks      uint64 `json:"max_tasks,string"`
	}
}

func (p vectorProblem) round() market.Round {
	names := slices.Sorted(maps.Keys(p.Capacity))
	vector := func(amounts map[string]math.Int) []uint64 {
		v := make([]uint64, len(names))
		for name, amount := range amounts {
			v[slices.Index(names, name)] = amount.Uint64()
		}
		return v
	}
	r := market.Round{Resources: make([]market.Resource, len(names)), Capacity: vector(p.Capacity)}
	for _, claim := range p.Claims {
		b := capped(bid(claim.Weight, vector(claim.Task)...), claim.MaxTasks)
		if claim.Weights != nil {
			b.Weights = vector(claim.Weights)
		}
		for _, weight := range b.Weights {
			b.Spend = b.Spend.Add(math.NewIntFromUint64(weight))
		}
		r.Bids = append(r.Bids, b)
	}
	return r
}

// Each problem is cleared from its pooled capacity, and again with that as a single
// offer if an offer can be so large.
func TestVectors(t *testing.T) {
	data, err := os.ReadFile("../../../../shared/vectors/allocate.json")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the allocation vectors are not in ../shared/vectors, beside the module root")
	}
	require.NoError(t, err)
	var vectors []struct {
		Name    string
		Problem vectorProblem
		Tasks   map[string][]uint64
		Charges []string `json:"pdrf_charges"`
	}
	require.NoError(t, json.Unmarshal(data, &vectors))
	require.NotEmpty(t, vectors)

	for _, v := range vectors {
		rounds := []market.Round{v.Problem.round()}
		if r := rounds[0]; slices.Max(r.Capacity) <= place.MaxOfferAmount {
			r.Offers, r.Capacity = [][]uint64{r.Capacity}, nil
			rounds = append(rounds, r)
		}
		for _, r := range rounds {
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
