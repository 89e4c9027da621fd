package hierarchy

import "math/big"

// guarantee gives every member the whole tasks that fit a percentage of its part
// by weight, by following the rule with that for its limit.
func (l *ledger) guarantee(percent uint32) {
	l.limitToPart(root, big.NewInt(int64(percent)), big.NewInt(100))
	l.uncap()
	l.fill(0)
	l.restoreLimits()
}

// limitToPart limits the members under a branch that is due num/den of the pool.
func (l *ledger) limitToPart(v int32, num, den *big.Int) {
	b, x := &l.branches[v], new(big.Int)
	if b.member {
		limit := make([]uint64, len(l.capacity))
		for r, capacity := range l.capacity {
			limit[r] = x.Quo(x.Mul(x.SetUint64(capacity), num), den).Uint64()
			if b.limit != nil {
				limit[r] = min(limit[r], b.limit[r])
			}
		}
		l.nodes[v].limit = limit
		return
	}
	den = new(big.Int).Mul(den, x.SetUint64(l.kidsWeight(v)))
	for _, kid := range b.kids {
		l.limitToPart(kid, x.Mul(x.SetUint64(l.branches[kid].weight), num), den)
	}
}

func (l *ledger) restoreLimits() {
	for v := range l.nodes {
		l.nodes[v].limit = l.branches[v].limit
	}
}

// kidsWeight returns the weight of all in a group that have claims.
func (t *tree) kidsWeight(group int32) (sum uint64) {
	for _, kid := range t.branches[group].kids {
		sum += t.branches[kid].weight
	}
	return sum
}
