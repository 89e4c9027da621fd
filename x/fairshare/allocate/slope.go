package allocate

import (
	"math/big"
	"slices"
)

// slopes is how fast a set of claims uses each resource as the level rises:
// the sum of task/step, in fixed point. A slope is at most its resource's
// capacity, so one word holds the whole part.
type slopes []*big.Int

// A slopeMeter adds up slopes with a given number of words after the point.
//
// Each claim's rate, 1/step, is rounded down by less than two units in the last
// place, and always to the same value. Sums are exact from there on, so taking
// some claims' slopes from a total leaves just the others' slopes.
type slopeMeter struct {
	problem Problem
	steps   *steps
	width   int
	// perWeight is capacity/totalWeight, with a guard word for the product
	// with a weight.
	perWeight [MaxResources]words
	// rateBits is the length of the shortest rate so far. Every slope is
	// short of the truth by less than 2^(2-rateBits) of itself.
	rateBits int

	guarded words               // scratch: one rate and its guard word
	rates   [][blockSize]uint64 // scratch: a block's rates, by word
}

func newSlopeMeter(p Problem, s *steps, fractionWords int) *slopeMeter {
	m := &slopeMeter{problem: p, steps: s, width: fractionWords + 1}
	m.rateBits = 64 * m.width
	m.guarded, m.rates = make(words, m.width+1), make([][blockSize]uint64, m.width)
	for set := s.dominants; set != 0; set = set.rest() {
		r := set.first()
		m.perWeight[r] = make(words, m.width+1)
		m.perWeight[r][m.width] = s.capacity[r]
		m.perWeight[r].divFloor(s.totalWeight[r])
	}
	return m
}

// blockSize is how many claims are laid out in columns at a time. The sums are
// then dot products, which stay in registers.
const blockSize = 32

func (m *slopeMeter) measure(claims []uint32) slopes {
	sums := make(words, len(m.problem.Capacity)*m.width)
	var amountsOf [MaxResources][blockSize]uint64
	for block := range slices.Chunk(claims, blockSize) {
		var used resourceSet
		for j, i := range block {
			used |= m.steps.claims[i].uses
			for r, amount := range m.problem.Claims[i].Task {
				amountsOf[r][j] = amount
			}
		}
		m.setRates(block)
		for ; used != 0; used = used.rest() {
			r := used.first()
			for k := range m.width {
				sums[r*m.width:][k:m.width].addDot(amountsOf[r][:len(block)], m.rates[k][:])
			}
		}
	}
	result := make(slopes, len(m.problem.Capacity))
	for r := range result {
		result[r] = sums[r*m.width:][:m.width].big()
	}
	return result
}

func (m *slopeMeter) setRates(block []uint32) {
	rate := m.guarded[1:]
	for j, i := range block {
		c := &m.steps.claims[i]
		m.guarded.setProduct(m.perWeight[c.dominant], c.weight)
		rate.divFloor(c.amount)
		m.rateBits = min(m.rateBits, rate.bitLen())
		for k, word := range rate {
			m.rates[k][j] = word
		}
	}
}

// bounds returns an interval that holds the true value of a measured slope.
func (m *slopeMeter) bounds(slope *big.Int) interval {
	hi := new(big.Int).Rsh(slope, uint(m.rateBits-2))
	return interval{slope, hi.Add(hi, slope).Add(hi, one)}
}
