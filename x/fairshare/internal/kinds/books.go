package kinds

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// A stake is a number of one claim's tasks on one kind.
type stake struct {
	tasks       uint64
	claim, next int32 // next is the claim's next stake, or none
	kind        uint8
}

const none = -1

// books keeps who holds what on each kind. No kind is ever over capacity.
type books struct {
	*Problem
	resources int
	total     []uint64 // by resource
	room      []uint64 // by kind and resource
	perUnit   []uint64 // by kind and resource: 2^63 over the capacity

	held     []uint64 // by claim
	first    []int32  // by claim: its first stake, or none
	stakes   []stake
	flexible [][]int32 // by kind: the stakes of claims that may use another

	search
	work int64
}

func newBooks(p *Problem) *books {
	b := &books{
		Problem:   p,
		resources: len(p.Capacity[0]),
		total:     make([]uint64, len(p.Capacity[0])),
		room:      slices.Concat(p.Capacity...),
		held:      make([]uint64, len(p.Claims)),
		first:     slices.Repeat([]int32{none}, len(p.Claims)),
		flexible:  make([][]int32, len(p.Capacity)),
		work:      int64(workPerProblem + workPerEntry*(len(p.Claims)+p.Offers)),
	}
	b.perUnit = make([]uint64, len(b.room))
	b.cursors = make([]int, len(b.room))
	for i, amount := range b.room {
		b.total[i%b.resources] += amount
		b.perUnit[i] = 1 << 63 / max(1, amount)
	}
	return b
}

func (b *books) free(kind int) []uint64 { return b.room[kind*b.resources:][:b.resources] }

// give hands a claim up to n tasks, and returns how many there was room for.
func (b *books) give(c int, n uint64) (given uint64) {
	task := b.Claims[c].Task
	for given < n {
		kind, ok := b.findRoom(c, n-given)
		if !ok {
			break
		}
		more := min(n-given, vector.Copies(task, b.free(kind)))
		b.put(c, kind, more)
		given += more
	}
	b.held[c] += given
	return given
}

// takeBack undoes all that a claim was given.
func (b *books) takeBack(c int) {
	for i := b.first[c]; i != none; i = b.stakes[i].next {
		b.lift(i, b.stakes[i].tasks)
	}
	b.held[c] = 0
	b.reopen()
}

// emptiest returns the kind in a set that is least full of what a task needs, if any
// has room for it.
func (b *books) emptiest(task []uint64, among Set) (best int, ok bool) {
	var most uint64
	for kind := range among.All() {
		b.work -= int64(1 + len(task)/2)
		free, perUnit := b.free(kind), b.perUnit[kind*b.resources:]
		left := uint64(math.MaxUint64)
		for r, amount := range task {
			if amount > free[r] {
				left = 0
				break
			}
			if amount > 0 {
				left = min(left, 1+(free[r]-amount)*perUnit[r])
			}
		}
		if left > most {
			best, most = kind, left
		}
	}
	return best, most > 0
}

// put adds n tasks, which fit, to a claim's stake on a kind.
func (b *books) put(c, kind int, n uint64) {
	i := b.first[c]
	for ; i != none && int(b.stakes[i].kind) != kind; b.work-- {
		i = b.stakes[i].next
	}
	if i == none {
		i = int32(len(b.stakes))
		b.stakes = append(b.stakes, stake{claim: int32(c), next: b.first[c], kind: uint8(kind)})
		b.first[c] = i
		if b.Claims[c].Usable.without(kind) != 0 {
			b.flexible[kind] = append(b.flexible[kind], i)
		}
	}
	b.stakes[i].tasks += n
	vector.Subtract(b.free(kind), b.Claims[c].Task, n)
}

// lift takes n tasks off a stake.
func (b *books) lift(i int32, n uint64) {
	st := &b.stakes[i]
	st.tasks -= n
	vector.Add(b.free(int(st.kind)), b.Claims[st.claim].Task, n)
}

func (b *books) plans() [][]place.KindTasks {
	plans, all := make([][]place.KindTasks, len(b.Claims)), make([]place.KindTasks, 0, len(b.stakes))
	for c := range plans {
		start := len(all)
		for i := b.first[c]; i != none; i = b.stakes[i].next {
			if st := b.stakes[i]; st.tasks > 0 {
				all = append(all, place.KindTasks{Kind: st.kind, Tasks: st.tasks})
			}
		}
		if len(all) > start {
			plans[c] = slices.Clip(all[start:])
			slices.SortFunc(plans[c], func(a, b place.KindTasks) int { return cmp.Compare(a.Kind, b.Kind) })
		}
	}
	return plans
}
