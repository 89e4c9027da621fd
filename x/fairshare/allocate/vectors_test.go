package allocate

import (
	"encoding/json"
	"maps"
	"math/big"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// A vector is a problem with its results, worked out in exact fractions.
type vector struct {
	Name    string
	Problem struct {
		Capacity map[string]quoted
		Claims   []struct {
			Task, Weights map[string]quoted
			Weight        quoted
			MaxTasks      quoted `json:"max_tasks"`
		}
	}
	Tasks   map[string][]uint64
	Charges []string `json:"pdrf_charges"`
}

// quoted is a number that may be written as a string.
type quoted uint64

func (q *quoted) UnmarshalJSON(data []byte) error {
	var text json.Number
	if err := json.Unmarshal(data, &text); err != nil {
		return err
	}
	n, err := strconv.ParseUint(text.String(), 10, 64)
	*q = quoted(n)
	return err
}

func (v vector) problem() Problem {
	names := slices.Sorted(maps.Keys(v.Problem.Capacity))
	inOrder := func(byName map[string]quoted) (list []uint64) {
		if byName == nil {
			return nil
		}
		for _, name := range names {
			list = append(list, uint64(byName[name]))
		}
		return list
	}
	p := Problem{Capacity: inOrder(v.Problem.Capacity)}
	for _, c := range v.Problem.Claims {
		p.Claims = append(p.Claims, Claim{inOrder(c.Task), uint64(c.Weight), inOrder(c.Weights), uint64(c.MaxTasks)})
	}
	return p
}

func spendOf(c Claim) *big.Int {
	if c.Weights == nil {
		return new(big.Int).SetUint64(c.Weight)
	}
	var sum uint64
	for _, weight := range c.Weights {
		sum += weight
	}
	return new(big.Int).SetUint64(sum)
}

func TestVectors(t *testing.T) {
	data, err := os.ReadFile("testdata/allocate.json")
	require.NoError(t, err)
	var vectors []vector
	require.NoError(t, json.Unmarshal(data, &vectors))
	require.NotEmpty(t, vectors)

	for _, v := range vectors {
		t.Run(v.Name, func(t *testing.T) {
			p := v.problem()
			for _, policy := range Policies() {
				result, err := Solve(p, policy)
				require.NoError(t, err)
				require.False(t, result.Incomplete, policy)
				require.Equal(t, v.Tasks[policy.String()], result.Tasks, policy)
				if policy != PDRF {
					continue
				}
				for i, c := range p.Claims {
					require.Equal(t, v.Charges[i], result.Charge(i, result.Tasks[i], spendOf(c)).String(), "claim %d", i)
				}
			}
		})
	}
}
