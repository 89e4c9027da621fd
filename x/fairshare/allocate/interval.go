package allocate

import "math/big"

var one = big.NewInt(1)

// An interval holds a real number between two fixed-point bounds, inclusive.
// Its methods take the number of bits after the point, round outwards and
// leave their operands unchanged.
type interval struct{ lo, hi *big.Int }

func exactly(whole uint64, point uint) interval {
	x := new(big.Int).SetUint64(whole)
	x.Lsh(x, point)
	return interval{x, x}
}

func (a interval) minus(b interval) interval {
	return interval{new(big.Int).Sub(a.lo, b.hi), new(big.Int).Sub(a.hi, b.lo)}
}

// times needs a and b to be at least zero.
func (a interval) times(b interval, point uint) interval {
	lo, hi := new(big.Int).Mul(a.lo, b.lo), new(big.Int).Mul(a.hi, b.hi)
	return interval{lo.Rsh(lo, point), hi.Rsh(hi, point).Add(hi, one)}
}

// over needs b to be positive, and the true value of a to be at least zero.
func (a interval) over(b interval, point uint) interval {
	lo, hi := new(big.Int).Lsh(a.lo, point), new(big.Int).Lsh(a.hi, point)
	return interval{lo.Quo(lo, b.hi), hi.Quo(hi, b.lo).Add(hi, one)}
}

// hull returns the smallest interval that holds both.
func (a interval) hull(b interval) interval {
	if b.lo.Cmp(a.lo) < 0 {
		a.lo = b.lo
	}
	if b.hi.Cmp(a.hi) > 0 {
		a.hi = b.hi
	}
	return a
}

// accurateTo reports whether the interval is positive and narrower than 2^-n of its value.
func (a interval) accurateTo(n uint) bool {
	width := new(big.Int).Sub(a.hi, a.lo)
	return width.Lsh(width, n).Cmp(a.lo) < 0
}

// simplest returns the fraction with the smallest denominator in a positive
// interval, by expanding both bounds as continued fractions until they part.
func (a interval) simplest(point uint) *big.Rat {
	loNum, loDen := new(big.Int).Set(a.lo), new(big.Int).Lsh(one, point)
	hiNum, hiDen := new(big.Int).Set(a.hi), new(big.Int).Set(loDen)
	num, den, prevNum, prevDen := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	term, rest, product := new(big.Int), new(big.Int), new(big.Int)
	for last := false; !last; {
		term.QuoRem(loNum, loDen, rest)
		hiNum.Sub(hiNum, product.Mul(term, hiDen))
		if last = rest.Sign() == 0; !last && hiNum.Cmp(hiDen) >= 0 {
			term.Add(term, one)
			last = true
		}
		num, prevNum = prevNum.Add(prevNum, product.Mul(term, num)), num
		den, prevDen = prevDen.Add(prevDen, product.Mul(term, den)), den
		loNum, loDen, hiNum, hiDen, rest = hiDen, hiNum, loDen, rest, loNum
	}
	return new(big.Rat).SetFrac(num, den)
}
