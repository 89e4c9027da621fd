package vector

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func word(rng *rand.Rand) uint64 {
	return []uint64{0, 1, 2, math.MaxUint64, rng.Uint64(), rng.Uint64() >> rng.IntN(64)}[rng.IntN(6)]
}

func exact(n uint64) *big.Int { return new(big.Int).SetUint64(n) }

// forVectors gives a check two vectors of one length, which is more often short.
func forVectors(check func(rng *rand.Rand, task []uint64, room Amounts)) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		var task, room Amounts
		n := 1 + rng.IntN(1+rng.IntN(MaxResources))
		for r := range n {
			task[r], room[r] = word(rng), word(rng)
		}
		check(rng, task[:n], room)
	}
}

func TestWhatFitsMatchesMathBig(t *testing.T) {
	forVectors(func(_ *rand.Rand, task []uint64, room Amounts) {
		var over Set
		scarcest, fewest := -1, new(big.Rat).SetUint64(math.MaxUint64)
		for r, amount := range task {
			if amount > room[r] {
				over |= 1 << r
			}
			if amount == 0 {
				continue
			}
			if worth := new(big.Rat).SetFrac(exact(room[r]), exact(amount)); scarcest < 0 || worth.Cmp(fewest) < 0 {
				scarcest, fewest = r, worth
			}
		}
		copies := new(big.Int).Quo(fewest.Num(), fewest.Denom()).Uint64()
		require.Equal(t, scarcest, Scarcest(task, room[:]))
		require.Equal(t, copies, Copies(task, room[:]))
		require.Equal(t, over == 0, Fits(task, room[:]))
		require.Equal(t, over != 0, Exceeds(task, &room))
		first, lacks := Lacking(task, room[:])
		require.Equal(t, over != 0, lacks)
		require.Equal(t, over.First(), first)
		var needs Amounts
		copy(needs[:], task)
		require.Equal(t, over, needs.Over(&room))

		left := room
		Subtract(left[:], task, copies)
		require.Equal(t, scarcest < 0, Fits(task, left[:]))
		Add(left[:], task, copies)
		require.Equal(t, room, left)
	})
}

func TestSumsSaturateAsInMathBig(t *testing.T) {
	forVectors(func(rng *rand.Rand, task []uint64, held Amounts) {
		want := func(on Set, n uint64) Amounts {
			sums := held
			for r, amount := range task {
				if sum := exact(n); on.Has(r) {
					if sums[r] = sum.Mul(sum, exact(amount)).Add(sum, exact(held[r])).Uint64(); !sum.IsUint64() {
						sums[r] = math.MaxUint64
					}
				}
			}
			return sums
		}
		all := FirstResources(len(task))
		got, on, n := held, all&Set(rng.Uint32()), word(rng)
		got.AddSaturatingOn(on, task, n)
		require.Equal(t, want(on, n), got)

		got, n = held, min(n, math.MaxUint64/max(1, slices.Max(task)))
		AddSaturating(got[:], task, n)
		require.Equal(t, want(all, n), got)
		require.Equal(t, len(task), all.Size())
	})
}

func TestDominantMatchesMathBig(t *testing.T) {
	forVectors(func(_ *rand.Rand, task []uint64, capacity Amounts) {
		want, largest := 0, new(big.Rat)
		for r, amount := range task {
			if amount == 0 {
				continue
			}
			if capacity[r] == 0 { // which no other part can pass
				want = r
				break
			}
			if part := new(big.Rat).SetFrac(exact(amount), exact(capacity[r])); part.Cmp(largest) > 0 {
				want, largest = r, part
			}
		}
		require.Equal(t, want, Dominant(task, capacity[:]))
	})
}
