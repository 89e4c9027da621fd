package place

import (
	"cmp"
	"math"
)

// Unless a problem is strict, a task is ranked by the share that its claim has without it, but by at least 16/21 of its
// own. So where not all targets fit, the loss falls on claims with many tasks, and not on one that would lose half of
// what it has. Together with the margins, this keeps envy below a factor of 1.5.
const (
	ownWeight  = 16
	heldWeight = 21
)

// claim is the state of a Claim during a round.
type claim struct {
	target, placed uint64
	limit          uint64 // the most tasks that it may hold
	fewest         uint64 // the fewest that it may hold, if it holds any: 1 unless it is a gang
	perOffer       uint64 // the most on one offer, or 0 for any number
	kinds          uint64 // a bit for each kind that it may use
	shares         shares
	lenient        bool // whether it is ranked as described above
	tracked        bool // whether the layout lists its offers: a gang, a ceiling or a Budget may call tasks back from any
}

func newClaims(p *Problem) []claim {
	weighted := false
	for c := 0; c < len(p.Claims) && !weighted; c++ {
		weighted = p.Claims[c].First != Share{} || p.Claims[c].Step != Share{}
	}
	claims := make([]claim, len(p.Claims))
	for c := range claims {
		in, cl := &p.Claims[c], &claims[c]
		cl.limit, cl.fewest, cl.kinds = cmp.Or(in.MaxTasks, math.MaxInt64), max(1, in.MinTasks), ^in.Excluded
		cl.perOffer, cl.tracked = in.MaxPerOffer, cl.isGang() || in.Ceiling != 0 || p.Cost != nil
		if p.Order == nil {
			cl.limit = in.Target
		}
		cl.target, cl.limit = cl.whole(in.Target), cl.whole(cl.limit)
		if weighted {
			cl.shares, cl.lenient = sharesOf(in.First, in.Step), !p.Strict
		} else {
			cl.shares = partsOf(in.Target)
		}
	}
	return claims
}

// whole returns n, or 0 if the claim is a gang and n tasks are too few for it.
func (c *claim) whole(n uint64) uint64 {
	if n < c.fewest {
		return 0
	}
	return n
}

func (c *claim) isGang() bool { return c.fewest > 1 }

// forming reports that the claim is a gang with too few tasks, or none.
func (c *claim) forming() bool { return c.isGang() && c.placed < c.fewest }

// broken reports that the claim is a gang with too few tasks, but some.
func (c *claim) broken() bool { return c.placed > 0 && c.placed < c.fewest }

// comfortable reports that another task is not worth moving others for: the claim holds over 90% of its target, or
// three quarters of it and at least 64 tasks.
func (c *claim) comfortable() bool {
	return c.placed >= c.target-c.target/11 || c.placed >= max(64, c.target-c.target/4)
}

// rankAfter returns the rank of the task that follows the first n.
func (c *claim) rankAfter(n uint64) rank {
	r := c.shares.times(ownWeight).after(max(n, c.fewest-1))
	if c.lenient {
		r = max(r, c.shares.before().times(heldWeight).after(c.whole(n)))
	}
	if n >= c.target {
		r |= surplus
	}
	return r
}

// top returns the rank of the claim's last task.
func (c *claim) top() rank {
	if c.placed == 0 {
		return noTask
	}
	return c.rankAfter(c.placed - 1)
}

// quota returns how many tasks the claim can hold before one ranks at r or above. It is the inverse of rankAfter.
func (c *claim) quota(r rank) uint64 {
	switch {
	case r == surplus:
		return c.target
	case r < surplus:
		return min(c.target, c.below(r))
	}
	return max(c.target, c.below(r-surplus))
}

// below is quota as it would be if all tasks were due.
func (c *claim) below(r rank) uint64 {
	n := c.whole(c.shares.times(ownWeight).below(r))
	if !c.lenient || n == 0 {
		return n
	}
	if held := c.shares.before().times(heldWeight).below(r); held > 0 {
		return min(n, max(held, c.fewest))
	}
	return 0
}

// excess returns how many tasks, up to most, the claim holds at rank r and above.
func (c *claim) excess(most uint64, r rank) uint64 {
	return min(most, c.placed-min(c.placed, c.quota(r)))
}

// lack returns how many more tasks the claim may get below rank r. So lack(surplus) is what it lacks of its target.
func (c *claim) lack(r rank) uint64 { return max(c.placed, min(c.limit, c.quota(r))) - c.placed }
