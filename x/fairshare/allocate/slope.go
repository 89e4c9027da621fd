package allocate

import "math/big"

// slopes is how fast a set of claims uses each resource as the level rises:
// the sum of task/step, in fixed point. A slope is at most its resource's
// capacity, so one word holds the whole part.
type slopes [MaxResources]*big.Int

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
}

func newSlopeMeter(p Problem, s *steps, fractionWords int) *slopeMeter {
	m := &slopeMeter{problem: p, steps: s, width: fractionWords + 1}
	m.rateBits = 64 * m.width
	for set := s.dominants; set != 0; set = set.rest() {
		r := set.first()
		m.perWeight[r] = make(words, m.width+1)
		m.perWeight[r][m.width] = s.capacity[r]
		m.perWeight[r].divFloor(s.totalWeight[r])
	}
	return m
}

func (m *slopeMeter) measure(claims []uint32) slopes {
	sums := make(words, len(m.problem.Capacity)*m.width)
	guarded := make(words, m.width+1)
	rate := guarded[1:]
	for _, i := range claims {
		c := &m.steps.claims[i]
		guarded.setProduct(m.perWeight[c.dominant], c.weight)
		rate.divFloor(c.amount)
		m.rateBits = min(m.rateBits, rate.bitLen())
		for r, amount := range m.problem.Claims[i].Task {
			if amount != 0 {
				sums[r*m.width:][:m.width].addProduct(rate, amount)
			}
		}
	}
	var result slopes
	for r := range m.problem.Capacity {
		result[r] = sums[r*m.width:][:m.width].big()
	}
	return result
}

// bounds returns an interval that holds the true value of a measured slope.
func (m *slopeMeter) bounds(slope *big.Int) interval {
	hi := new(big.Int).Rsh(slope, uint(m.rateBits-2))
	return interval{slope, hi.Add(hi, slope).Add(hi, one)}
}
