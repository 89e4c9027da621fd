package kinds

import (
	"cmp"
	"math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// Work is counted in looks at a kind or a stake, each of a few nanoseconds a resource.
const (
	workPerProblem = 40_000
	workPerEntry   = 1_200 // a claim or an offer
	// turnsPerEntry and turnsPerProblem set how finely large claims are served.
	turnsPerProblem = 4_096
	turnsPerEntry   = 24
	turnCost        = 24
)

// solver is one call of Solve.
type solver struct {
	*books
	queue queue
	// fineness makes a claim grow by 2^-fineness of what it holds in one turn.
	fineness int
	// refilling is set once the wants no longer hold; until then, resting lists the
	// claims that have theirs.
	refilling bool
	resting   []int32
	out       *Result
}

// Solve hands out tasks from the lowest share up. Claims stop at their wants for as
// long as all wants can be met, so kinds and gangs that bind nobody change nothing.
func Solve(p Problem) *Result {
	s := &solver{
		books: newBooks(&p),
		out:   &Result{kinds: len(p.Capacity), stopped: make([]bool, len(p.Claims)), lacked: make([]uint8, len(p.Claims)*len(p.Capacity))},
	}
	s.fineness = p.fineness()
	s.queue = make(queue, 0, len(p.Claims))
	for c := range p.Claims {
		if in := &p.Claims[c]; 0 < in.Want && in.Want < in.MinTasks {
			s.bind()
		}
	}
	for c := range p.Claims {
		s.enqueue(c)
	}
	for len(s.queue) > 0 {
		s.serve(s.queue.pop())
	}
	if s.out.Binding {
		s.probe()
	}
	s.out.Tasks, s.out.Plans, s.out.work, s.out.Incomplete = s.held, s.plans(), s.work, s.work < 0
	return s.out
}

// fineness returns the finest growth that the turns allowed can pay for. A claim
// takes about four times 2^fineness turns, or one for each task if that is fewer.
func (p *Problem) fineness() int {
	allowed := uint64(turnsPerProblem + turnsPerEntry*(len(p.Claims)+p.Offers))
	for fineness := 12; fineness > 2; fineness-- {
		var turns uint64
		for c := range p.Claims {
			turns += min(p.Claims[c].Want, 4<<fineness)
		}
		if turns <= allowed {
			return fineness
		}
	}
	return 2
}

// enqueue lines a claim up for its next turn, if it has one.
func (s *solver) enqueue(c int) {
	in, held := &s.Claims[c], s.held[c]
	most := cmp.Or(in.MaxTasks, math.MaxUint64)
	if held == most {
		return
	}
	if !s.refilling {
		if most = in.Want; held >= most || most < in.MinTasks {
			s.resting = append(s.resting, int32(c))
			return
		}
	}
	tasks, rank := in.MinTasks, in.MinTasks
	if held >= in.MinTasks {
		tasks = min(s.portion(c), most-held)
		rank = held + (tasks+1)/2
	}
	s.queue.push(turn{share: in.Key(rank), step: key(in.Step), tasks: tasks, claim: int32(c)})
}

// portion returns how many tasks a claim gets in one turn.
func (s *solver) portion(c int) uint64 {
	held := s.held[c]
	switch {
	case s.work < 0:
		return max(1, held)
	case s.Claims[c].Want>>s.fineness == 0:
		return max(1, held>>s.fineness)
	}
	safe := s.safe(c)
	return max(1, held>>s.fineness, safe-min(safe, held))
}

// safe returns half of a claim's want, times the part of the pool that it may use. No
// set of kinds can be filled by such portions, so they need no order.
func (s *solver) safe(c int) uint64 {
	in := &s.Claims[c]
	safe := in.Want / 2
	for r, amount := range in.Task {
		if amount == 0 {
			continue
		}
		var usable uint64
		for k := range in.Usable.All() {
			usable += s.Capacity[k][r]
		}
		safe = min(safe, wide.FractionOf(in.Want/2, usable, s.total[r]))
	}
	return safe
}

func (s *solver) serve(t turn) {
	c := int(t.claim)
	s.work -= turnCost
	gathering := s.held[c] < s.Claims[c].MinTasks
	if got := s.give(c, t.tasks); got == t.tasks {
		s.enqueue(c)
		return
	}
	s.stop(c)
	if gathering {
		s.takeBack(c)
	}
	s.bind()
}

// stop records what a claim lacks on each of its kinds.
func (s *solver) stop(c int) {
	s.out.stopped[c] = true
	for k := range s.Claims[c].Usable.All() {
		s.out.lacked[c*len(s.Capacity)+k] = uint8(vector.Scarcest(s.Claims[c].Task, s.free(k)))
	}
}

// bind notes that the wants cannot all be met, and wakes the resting claims.
func (s *solver) bind() {
	s.out.Binding = true
	if s.Refill && !s.refilling {
		s.refilling = true
		for _, c := range s.resting {
			s.enqueue(int(c))
		}
		s.resting = nil
	}
}

// probe finds which of the claims that rest at their wants could have no more.
func (s *solver) probe() {
	for _, c := range s.resting {
		if _, ok := s.findRoom(int(c), 1); !ok {
			s.stop(int(c))
		}
	}
}
