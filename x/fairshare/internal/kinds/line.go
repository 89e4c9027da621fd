package kinds

import (
	"math"
	"math/bits"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A Line gives a claim's k-th task the share First + (k-1) × Step.
type Line struct{ First, Step place.Share }

// keyBits is the precision of a Key.
const keyBits = 52

// Key returns a number that rises with the share of the k-th task, for k >= 1. It is
// rounded to nearest, so that shares which differ only by the rounding of their steps tie.
func (l Line) Key(k uint64) uint64 {
	low := wide.Mul(l.Step.Lo, k-1).Add64(l.First.Lo)
	high := wide.Mul(l.Step.Hi, k-1).Add64(l.First.Hi).Add64(low.Hi)
	if high.Hi != 0 {
		return math.MaxUint64
	}
	return key(place.Share{Hi: high.Lo, Lo: low.Lo})
}

// key packs a share's length in bits above the bits that follow its first.
func key(s place.Share) uint64 {
	length, top := bits.Len64(s.Lo), s.Lo<<(bits.LeadingZeros64(s.Lo)&63)
	if s.Hi != 0 {
		n := bits.Len64(s.Hi)
		length, top = 64+n, s.Hi<<(64-n)|s.Lo>>n
	}
	return uint64(length)<<keyBits + (top<<1>>(63-keyBits)+1)>>1
}
