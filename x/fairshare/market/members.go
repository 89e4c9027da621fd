package market

import (
	"math/big"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

// member sums up one member's claims. Each claim is named/unit parts of them all.
type member struct {
	weight uint64
	unit   uint64 // greatest common divisor of the weights that its claims name
	sum    uint64 // of those weights; 0 if it has no claim
}

// shareMemberWeights replaces the weight that each claim names by its part of its
// member's weight. Only ratios matter, so the parts are scaled to whole numbers:
// exactly if that stays within allocate.MaxWeight, and otherwise rounded.
func (c *clearing) shareMemberWeights() {
	members := make([]member, len(c.Members))
	for _, bid := range c.bidOf {
		b := &c.Bids[bid]
		m := &members[b.Member]
		*m = member{weight: c.Members[b.Member], unit: gcd(m.unit, b.Weight), sum: m.sum + b.Weight}
	}
	if !c.shareExactly(members) {
		c.shareRoundedDown(members)
	}
}

// shareExactly finds the smallest whole weights in the right ratios, and reports
// whether they are all within the limit.
func (c *clearing) shareExactly(members []member) bool {
	// A common denominator above MaxWeight times the largest single one, which is
	// below 2^63, makes every weight too large.
	const hopelessBits = 40 + 63

	var commonFactor uint64
	var x, y big.Int
	denominator := big.NewInt(1)
	for _, m := range members {
		if m.sum == 0 {
			continue
		}
		num, den := m.part()
		commonFactor = gcd(commonFactor, num)
		shared := gcd(den, y.Rem(denominator, x.SetUint64(den)).Uint64())
		if denominator.Mul(denominator, x.SetUint64(den/shared)).BitLen() > hopelessBits {
			return false
		}
	}

	partWeight := make([]uint64, len(members))
	for i, m := range members {
		if m.sum == 0 {
			continue
		}
		num, den := m.part()
		y.Quo(denominator, x.SetUint64(den))
		if !y.Mul(&y, x.SetUint64(num/commonFactor)).IsUint64() {
			return false
		}
		partWeight[i] = y.Uint64()
	}
	for claim, bid := range c.bidOf {
		b := &c.Bids[bid]
		over, weight := bits.Mul64(partWeight[b.Member], b.Weight/members[b.Member].unit)
		if over != 0 || weight > allocate.MaxWeight {
			return false
		}
		c.pool.Claims[claim].Weight = weight
	}
	return true
}

// shareRoundedDown scales the heaviest member to allocate.MaxWeight. No weight is
// below 1, and each is within 2 of its exact value.
func (c *clearing) shareRoundedDown(members []member) {
	var heaviest uint64
	for _, m := range members {
		heaviest = max(heaviest, m.weight)
	}
	for claim, bid := range c.bidOf {
		b := &c.Bids[bid]
		m := members[b.Member]
		scaled := fractionOf(allocate.MaxWeight, m.weight, heaviest)
		c.pool.Claims[claim].Weight = max(1, fractionOf(scaled, b.Weight, m.sum))
	}
}

// part returns the member's weight over its number of parts, in lowest terms.
func (m member) part() (num, den uint64) {
	parts := m.sum / m.unit
	shared := gcd(m.weight, parts)
	return m.weight / shared, parts / shared
}

// fractionOf returns x*num/den, rounded down, for num <= den.
func fractionOf(x, num, den uint64) uint64 {
	hi, lo := bits.Mul64(x, num)
	quotient, _ := bits.Div64(hi, lo, den)
	return quotient
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
