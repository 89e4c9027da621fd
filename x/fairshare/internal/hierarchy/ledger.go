package hierarchy

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// A ledger hands out tasks and keeps count of what every branch holds.
type ledger struct {
	*tree
	tasks []uint64 // by claim
	caps  []uint64 // by claim: the cap in this fill
	nodes []standing

	counted vector.Set // the resources that shares are measured on
	// witness holds, for each counted resource, a claim before which none that
	// uses it is live.
	witness [vector.MaxResources]int32
	// lastCounted, unless nil, holds what was counted when each claim was last live.
	lastCounted []vector.Set

	// A jump sets out from the tasks in base. lowered lists the caps that it has
	// lowered for a time.
	base    []uint64
	lowered []claimCount

	work       int64 // what is left of the bound
	incomplete bool
}

// A standing is where a branch stands.
type standing struct {
	held  []uint64
	limit []uint64 // in this fill
	head  []Past   // its head start in this fill, or nil
	// open lists the kids that had a live claim when it was last pruned, and queue
	// is a heap of those that may still have one.
	open  []int32
	queue []entry

	share    approx
	dominant uint8 // exactly a resource on which its share is largest

	search
}

type claimCount struct {
	claim int32
	tasks uint64
}

func newLedger(t *tree, work int64) *ledger {
	l := &ledger{
		tree: t, work: work,
		tasks: make([]uint64, len(t.leaves)), caps: make([]uint64, len(t.leaves)),
		base: make([]uint64, len(t.leaves)), nodes: make([]standing, len(t.branches)),
	}
	resources, kids := len(t.capacity), len(t.leaves)+len(t.branches)
	held, rate := make([]uint64, 2*resources*len(t.branches)), make([]approx, resources*len(t.branches))
	open, queue := make([]int32, kids), make([]entry, kids)
	for v := range t.branches {
		b, n := &t.branches[v], &l.nodes[v]
		n.limit, n.head = b.limit, b.past
		n.held, n.baseHeld, held = held[:resources], held[resources:2*resources], held[2*resources:]
		n.rate, rate = rate[:resources], rate[resources:]
		n.open, open = open[:0:len(b.kids)], open[len(b.kids):]
		n.queue, queue = queue[:0:len(b.kids)], queue[len(b.kids):]
	}
	return l
}

// uncap lets every claim run to its own cap.
func (l *ledger) uncap() {
	for i := range l.leaves {
		l.caps[i] = l.leaves[i].most
	}
}

// setTasks changes a claim's tasks, and what the branches up to top hold. It leaves
// their shares and queues out of date.
func (l *ledger) setTasks(claim int32, tasks uint64, top int32) {
	if tasks == l.tasks[claim] {
		return
	}
	more := tasks - l.tasks[claim] // wraps around to subtract
	l.tasks[claim] = tasks
	for v := l.leaves[claim].member; ; v = l.branches[v].parent {
		vector.Add(l.nodes[v].held, l.task(claim), more)
		if l.visit(1); v == top {
			return
		}
	}
}

// lacks returns the first resource of which a branch's limit leaves too little for
// a claim's next grant.
func (l *ledger) lacks(claim, v int32) (resource int, lacking bool) {
	f, n := &l.leaves[claim], &l.nodes[v]
	size := f.grant(l.tasks[claim])
	for r, most := range n.limit {
		if need := wide.Mul(size, l.task(claim)[r]); need.Hi != 0 || need.Lo > most-n.held[r] {
			return r, true
		}
	}
	return 0, false
}

// live reports whether a claim's next grant fits its cap, the pool and every limit.
func (l *ledger) live(claim int32) bool {
	if l.tasks[claim] >= l.caps[claim] {
		return false
	}
	l.visit(1)
	_, lacking := l.lacks(claim, root)
	return !lacking && l.withinLimits(claim)
}

func (l *ledger) withinLimits(claim int32) bool {
	l.visit(2)
	for v := l.leaves[claim].member; v != root; v = l.branches[v].parent {
		if _, lacking := l.lacks(claim, v); lacking {
			return false
		}
	}
	return true
}

// fits reports whether a claim's next grant fits its cap and, on the given
// resources, the room.
func (l *ledger) fits(claim int32, room *vector.Amounts, on vector.Set) bool {
	if l.tasks[claim] >= l.caps[claim] {
		return false
	}
	f := &l.leaves[claim]
	for on &= f.uses; on != 0; on = on.Rest() {
		if r := on.First(); f.grant(l.tasks[claim])*l.task(claim)[r] > room[r] {
			return false
		}
	}
	return true
}

// within returns the part of the room that a branch's limit lets it use. It may
// write it to scratch.
func (n *standing) within(room, scratch *vector.Amounts) *vector.Amounts {
	if n.limit == nil || room == nil {
		return room
	}
	for r, most := range n.limit {
		scratch[r] = min(room[r], most-n.held[r])
	}
	return scratch
}

// used returns a branch's head start plus what it holds of a resource.
func (n *standing) used(r int) wide.Uint128 {
	used := wide.Uint128(Whole(n.held[r]))
	if n.head != nil { // which is small enough not to overflow
		used = used.Add(wide.Uint128(n.head[r]))
	}
	return used
}

// measure brings a branch's share up to date.
func (l *ledger) measure(v int32) {
	n := &l.nodes[v]
	if !l.counted.Has(int(n.dominant)) {
		n.dominant = uint8(l.counted.First())
	}
	// The dominant resource seldom changes, so starting from it spares mispredictions.
	dominant := int(n.dominant)
	used, of := n.used(dominant), l.capacity[dominant]
	for set := l.counted &^ (1 << dominant); set != 0; set = set.Rest() {
		r := set.First()
		var larger bool
		if other := n.used(r); other.Hi|used.Hi == 0 {
			larger = wide.Mul(used.Lo, l.capacity[r]).Less(wide.Mul(other.Lo, of))
		} else {
			larger = wide.LessProduct(used, l.capacity[r], other, of)
		}
		if larger {
			dominant, used, of = r, n.used(r), l.capacity[r]
		}
	}
	n.dominant = uint8(dominant)
	n.share = scaledWide(used, -pastPoint).times(l.perUnit[dominant]).times(l.branches[v].perWeight)
	l.visit(2)
}

// A fraction is an exact share. That of a branch is in units of 2^-32.
type fraction struct{ num, den wide.Uint128 }

func (a fraction) compare(b fraction) int {
	if a.den == b.den {
		return a.num.Compare(b.num)
	}
	return wide.CompareProducts(a.num, b.den, b.num, a.den)
}

func (l *ledger) branchShare(v int32) fraction {
	n := &l.nodes[v]
	return fraction{n.used(int(n.dominant)), wide.Mul(l.capacity[n.dominant], l.branches[v].weight)}
}

func (t *tree) claimShare(claim int32, tasks uint64) fraction {
	f := &t.leaves[claim]
	return fraction{wide.Mul(tasks, f.amount), wide.Mul(t.capacity[f.dominant], f.weight)}
}
