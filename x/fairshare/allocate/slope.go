package allocate

import (
	"math/big"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// slopes is how fast a set of claims uses each resource as the level rises:
// the sum of task/step, in fixed point. A slope is at most its resource's
// capacity, so one word holds the whole part.
type slopes []*big.Int

// A slopeMeter adds up slopes with a given number of words after the point.
//
// A claim's 1/step is its weight times a rate that depends only on its dominant
// resource and amount. That rate is rounded down, always to the same value, and
// sums are exact from there on. So taking some claims' slopes from a total
// leaves just the others' slopes.
type slopeMeter struct {
	problem Problem
	steps   *steps
	// rateBits is the length of the shortest rate so far. Every slope is short
	// of the truth by less than 2^(1-rateBits) of itself.
	rateBits int

	perWeight [MaxResources]wide.Words // capacity/totalWeight
	sums      [MaxResources]wide.Words
	rate      wide.Words

	groups  []group
	groupOf [MaxResources]map[uint64]int // by dominant resource and amount; never iterated
}

// A group is claims that have one rate, and so need the wide arithmetic only once.
type group struct {
	dominant uint8
	amount   uint64
	weighted [MaxResources]wide.Uint128 // the sum of weight*task, below 2^125
}

// maxGroups keeps the groups in the processor's cache.
const maxGroups = 256

func newSlopeMeter(p Problem, s *steps, fractionWords int) *slopeMeter {
	width := fractionWords + 1
	m := &slopeMeter{problem: p, steps: s, rateBits: 64 * width, rate: make(wide.Words, width)}
	m.groups = make([]group, 0, min(len(p.Claims), maxGroups))
	for r, capacity := range p.Capacity {
		m.sums[r] = make(wide.Words, width)
		if s.dominants.Has(r) {
			m.groupOf[r], m.perWeight[r] = map[uint64]int{}, make(wide.Words, width)
			m.perWeight[r][fractionWords] = capacity
			m.perWeight[r].DivFloor(s.totalWeight[r])
		}
	}
	return m
}

func (m *slopeMeter) measure(claims []uint32) slopes {
	for _, i := range claims {
		c, task := &m.steps.claims[i], m.problem.Claims[i].Task
		weight, weighted := c.weight, m.group(c).weighted[:len(task)]
		for r, amount := range task {
			weighted[r] = weighted[r].Add(wide.Mul(weight, amount))
		}
	}
	m.sumGroups()
	result := make(slopes, len(m.problem.Capacity))
	for r := range result {
		result[r] = m.sums[r].Big()
		clear(m.sums[r])
	}
	return result
}

func (m *slopeMeter) group(c *standing) *group {
	k, found := m.groupOf[c.dominant][c.amount]
	if !found {
		if len(m.groups) == maxGroups {
			m.sumGroups()
		}
		k = len(m.groups)
		m.groups, m.groupOf[c.dominant][c.amount] = append(m.groups, group{dominant: c.dominant, amount: c.amount}), k
	}
	return &m.groups[k]
}

// sumGroups moves the groups into the sums.
func (m *slopeMeter) sumGroups() {
	for k := range m.groups {
		g := &m.groups[k]
		copy(m.rate, m.perWeight[g.dominant])
		m.rate.DivFloor(g.amount)
		m.rateBits = min(m.rateBits, m.rate.BitLen())
		for r, weighted := range g.weighted[:len(m.problem.Capacity)] {
			m.sums[r].AddProduct(m.rate, weighted.Lo)
			m.sums[r][1:].AddProduct(m.rate, weighted.Hi)
		}
	}
	m.groups = m.groups[:0]
	for _, index := range m.groupOf {
		clear(index)
	}
}

// bounds returns an interval that holds the true value of a measured slope.
func (m *slopeMeter) bounds(slope *big.Int) interval {
	hi := new(big.Int).Rsh(slope, uint(m.rateBits-1))
	return interval{slope, hi.Add(hi, slope).Add(hi, one)}
}
