package allocate

import (
	"slices"
	"testing"
)

// A tape reads numbers from fuzzed bytes, and zeros once they run out.
type tape []byte

func (t *tape) next() uint64 {
	if len(*t) == 0 {
		return 0
	}
	b := (*t)[0]
	*t = (*t)[1:]
	return uint64(b)
}

// number is small half of the time, and otherwise near a power of two or the limit.
func (t *tape) number(most uint64) uint64 {
	b := t.next()
	if b < 128 {
		return b
	}
	return min((1+t.next())<<(b%64)-t.next()%3, most)
}

func (t *tape) vector(n int, least, most uint64) []uint64 {
	v := make([]uint64, n)
	for r := range v {
		v[r] = max(least, t.number(most))
	}
	return v
}

func (t *tape) problem() Problem {
	resources := 1 + int(t.next()%MaxResources)
	p := Problem{Capacity: t.vector(resources, 0, MaxAmount)}
	for len(*t) > 0 && len(p.Claims) < 24 {
		options := t.next()
		c := Claim{Task: t.vector(resources, 0, MaxAmount), Weight: max(1, t.number(MaxWeight))}
		if options&1 != 0 {
			c.MaxTasks = t.number(MaxAmount)
		}
		if options&2 != 0 {
			c.Weights = t.vector(resources, 1, MaxWeight)
		}
		if slices.Max(c.Task) > 0 {
			p.Claims = append(p.Claims, c)
		}
	}
	return p
}

func FuzzSolve(f *testing.F) {
	f.Add([]byte{1, 9, 18, 0, 1, 4, 1, 0, 3, 1, 1})
	f.Add([]byte{2, 59, 19, 8, 1, 1, 4, 0, 9, 2, 2, 3, 0, 1, 1, 5, 6, 7})
	f.Add([]byte{0, 191, 0, 1, 0, 1, 191, 0, 0, 0, 189, 0, 2, 1})
	f.Fuzz(func(t *testing.T, data []byte) {
		p := (*tape)(&data).problem()
		requireMatchesReference(t, p, 200)
		for _, policy := range chainPolicies {
			requireNothingMoreFits(t, p, mustSolve(t, p, policy).Tasks)
		}
	})
}
