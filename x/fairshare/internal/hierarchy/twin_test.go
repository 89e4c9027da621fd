package hierarchy

import (
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A twin follows the rule as it is written: one grant at a time, in exact fractions.
type twin struct {
	Problem
	tasks []uint64
	held  [][]uint64 // by node, and last the pool
	limit [][]uint64
}

func newTwin(p Problem) *twin {
	w := &twin{Problem: p, tasks: make([]uint64, len(p.Claims))}
	for _, n := range append(slices.Clone(p.Nodes), Node{Limit: p.Capacity}) {
		w.held, w.limit = append(w.held, make([]uint64, len(p.Capacity))), append(w.limit, n.Limit)
	}
	return w
}

func followNaively(p Problem) []uint64 {
	w := newTwin(p)
	if p.Guarantee > 0 {
		own := slices.Clone(w.limit)
		for node, part := range w.parts() {
			w.limit[node] = nil
			for r, capacity := range p.Capacity {
				due := new(big.Rat).Mul(part, big.NewRat(int64(p.Guarantee), 100))
				due.Mul(due, rat(capacity))
				most := new(big.Int).Quo(due.Num(), due.Denom()).Uint64()
				if own[node] != nil {
					most = min(most, own[node][r])
				}
				w.limit[node] = append(w.limit[node], most)
			}
		}
		w.fill()
		w.limit = own
	}
	w.fill()
	return w.tasks
}

func rat(x uint64) *big.Rat { return new(big.Rat).SetUint64(x) }

// path returns a claim's member and the groups above it, and then the pool.
func (p Problem) path(claim int) (nodes []int) {
	for at := p.Claims[claim].Node; at >= 0; at = p.Nodes[at].Parent - 1 {
		nodes = append(nodes, at)
	}
	return append(nodes, len(p.Nodes))
}

// parts returns the part by weight of each member that the empty pool could serve.
func (w *twin) parts() map[int]*big.Rat {
	empty := twin{Problem: w.Problem, tasks: w.tasks, held: w.held, limit: make([][]uint64, len(w.limit))}
	empty.limit[len(w.Nodes)] = w.Capacity
	bidding, parts := map[int]bool{}, map[int]*big.Rat{}
	for claim, c := range w.Claims {
		if empty.live(claim) {
			parts[c.Node] = rat(1)
			for _, node := range w.path(claim) {
				bidding[node] = true
			}
		}
	}
	for member, part := range parts {
		for at := member; at >= 0; at = w.Nodes[at].Parent - 1 {
			var siblings uint64
			for other, n := range w.Nodes {
				if bidding[other] && n.Parent == w.Nodes[at].Parent {
					siblings += n.Weight
				}
			}
			part.Mul(part, rat(w.Nodes[at].Weight)).Quo(part, rat(siblings))
		}
	}
	return parts
}

func (w *twin) grant(claim int) uint64 {
	if w.tasks[claim] == 0 {
		return max(w.Claims[claim].MinTasks, 1)
	}
	return 1
}

func (w *twin) live(claim int) bool {
	c := w.Claims[claim]
	if c.MaxTasks != 0 && w.tasks[claim]+w.grant(claim) > c.MaxTasks {
		return false
	}
	for _, node := range w.path(claim) {
		for r, most := range w.limit[node] {
			if c.Task[r] != 0 && w.grant(claim) > (most-w.held[node][r])/c.Task[r] {
				return false
			}
		}
	}
	return true
}

func (w *twin) share(held []uint64, past []Past, weight uint64, counted []bool) *big.Rat {
	largest := new(big.Rat)
	for r, capacity := range w.Capacity {
		if !counted[r] {
			continue
		}
		part := rat(held[r])
		if w.History && past != nil {
			part.Add(part, new(big.Rat).SetFrac(wide.Uint128(past[r]).Big(), big.NewInt(1<<32)))
		}
		if part.Quo(part, rat(capacity)).Cmp(largest) > 0 {
			largest = part
		}
	}
	return largest.Quo(largest, rat(weight))
}

// lowest returns the first of the candidates with the lowest share, or -1.
func lowest(candidates []int, share func(int) *big.Rat) int {
	best, least := -1, new(big.Rat)
	for _, c := range candidates {
		if s := share(c); best < 0 || s.Cmp(least) < 0 {
			best, least = c, s
		}
	}
	return best
}

func (w *twin) fill() {
	for claim := w.next(); claim >= 0; claim = w.next() {
		w.give(claim, w.grant(claim))
	}
}

func (w *twin) give(claim int, tasks uint64) {
	w.tasks[claim] += tasks
	for _, node := range w.path(claim) {
		vector.AddSaturating(w.held[node], w.Claims[claim].Task, tasks)
	}
}

// next returns the claim whose turn it is, or -1 if none is live.
func (w *twin) next() int {
	counted, hasLive := make([]bool, len(w.Capacity)), make([]bool, len(w.Nodes)+1)
	liveClaims := make([][]int, len(w.Nodes))
	for claim, c := range w.Claims {
		if !w.live(claim) {
			continue
		}
		liveClaims[c.Node] = append(liveClaims[c.Node], claim)
		for r, amount := range c.Task {
			counted[r] = counted[r] || amount > 0
		}
		for _, node := range w.path(claim) {
			hasLive[node] = true
		}
	}
	at := -1
	for at < 0 || liveClaims[at] == nil {
		var kids []int
		for node, n := range w.Nodes {
			if n.Parent-1 == at && hasLive[node] {
				kids = append(kids, node)
			}
		}
		at = lowest(kids, func(node int) *big.Rat {
			return w.share(w.held[node], w.Nodes[node].Past, w.Nodes[node].Weight, counted)
		})
		if at < 0 {
			return -1
		}
	}
	return lowest(liveClaims[at], func(claim int) *big.Rat {
		held := make([]uint64, len(w.Capacity))
		vector.AddSaturating(held, w.Claims[claim].Task, w.tasks[claim])
		return w.share(held, nil, w.Claims[claim].Weight, counted)
	})
}
