package sim

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
)

// paperUsers is the number of users, all of equal weight, in each of the paper's runs.
const paperUsers = 1000

// A span is a range of whole numbers, with both ends.
type span struct {
	Min uint64 `json:"min"`
	Max uint64 `json:"max"`
}

func (s span) draw(rng *rand.Rand) uint64 { return s.Min + rng.Uint64N(s.Max-s.Min+1) }
func (s span) String() string             { return number(s.Min) + "-" + number(s.Max) }

// A deviation is the mean number of users with fewer and with more tasks than under paper-drf.
type deviation struct {
	Under float64 `json:"under"`
	Over  float64 `json:"over"`
}

// A setting is a row of the paper's tables, with the figures printed there.
type setting struct {
	Resources        int       `json:"resources"`
	Demands          span      `json:"demands"`
	Capacities       span      `json:"capacities"`
	PrintedPDRF      deviation `json:"printed_pdrf"`
	PrintedHeuristic deviation `json:"printed_heuristic"`
}

// settings lists the two-resource rows twice, because the paper's captions give the larger
// capacities for PDRF and the smaller for the heuristic.
func settings() []setting {
	small, large := span{50_000, 100_000}, span{500_000, 1_000_000}
	return []setting{
		{10, span{1, 10}, small, deviation{477.6, 0.69}, deviation{17.6, 19.1}},
		{10, span{1, 20}, small, deviation{474.9, 0.19}, deviation{6.4, 8.5}},
		{10, span{10, 20}, small, deviation{486.5, 0}, deviation{11.5, 11.7}},
		{2, span{1, 100}, large, deviation{428.7, 59.6}, deviation{18.4, 62.8}},
		{2, span{1, 1000}, large, deviation{430.9, 49.8}, deviation{14.8, 53.8}},
		{2, span{1, 100}, small, deviation{428.7, 59.6}, deviation{18.4, 62.8}},
		{2, span{1, 1000}, small, deviation{430.9, 49.8}, deviation{14.8, 53.8}},
	}
}

// problem draws one run's problem. It depends on the seed and the run alone, and not on the order
// in which the runs are made.
func (s setting) problem(seed, run uint64) allocate.Problem {
	rng := rand.New(rand.NewPCG(seed, run))
	vector := func(of span) []uint64 {
		v := make([]uint64, s.Resources)
		for r := range v {
			v[r] = of.draw(rng)
		}
		return v
	}
	p := allocate.Problem{Capacity: vector(s.Capacities), Claims: make([]allocate.Claim, paperUsers)}
	for i := range p.Claims {
		p.Claims[i] = allocate.Claim{Task: vector(s.Demands), Weight: 1}
	}
	return p
}

// A trial is one run's tasks per user, under each policy that the tables need.
type trial struct{ loop, pdrf, heuristic, exact []uint64 }

func (s setting) trial(seed, run uint64) (trial, error) {
	var t trial
	p := s.problem(seed, run)
	for policy, tasks := range map[allocate.Policy]*[]uint64{
		allocate.PaperDRF: &t.loop, allocate.PaperPDRF: &t.pdrf, allocate.PaperHeuristic: &t.heuristic, allocate.DRF: &t.exact,
	} {
		result, err := allocate.Solve(p, policy)
		if err != nil {
			return t, err
		}
		*tasks = result.Tasks
	}
	return t, nil
}

// A tally is one policy's deviation, and the most tasks by which any user was off.
type tally struct {
	deviation
	WorstUnder uint64 `json:"worst_under"`
	WorstOver  uint64 `json:"worst_over"`
}

// add counts in whole numbers, so the order of the runs cannot change a sum.
func (t *tally) add(tasks, loop []uint64) {
	for i, want := range loop {
		switch got := tasks[i]; {
		case got < want:
			t.Under, t.WorstUnder = t.Under+1, max(t.WorstUnder, want-got)
		case got > want:
			t.Over, t.WorstOver = t.Over+1, max(t.WorstOver, got-want)
		}
	}
}

// A rerun is a setting with our figures.
type rerun struct {
	setting
	PDRF      tally `json:"pdrf"`
	Heuristic tally `json:"heuristic"`
	Exact     tally `json:"drf"`

	first trial // for the plot
}

// rerun makes the runs on all cores, and calls done after each.
func (s setting) rerun(ctx context.Context, seed, runs uint64, done func()) (*rerun, error) {
	r := &rerun{setting: s}
	var lock sync.Mutex
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for run := uint64(0); run < runs && ctx.Err() == nil; run++ {
		group.Go(func() error {
			t, err := s.trial(seed, run)
			if err != nil {
				return err
			}
			lock.Lock()
			defer lock.Unlock()
			r.PDRF.add(t.pdrf, t.loop)
			r.Heuristic.add(t.heuristic, t.loop)
			r.Exact.add(t.exact, t.loop)
			if run == 0 {
				r.first = t
			}
			done()
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for _, t := range []*tally{&r.PDRF, &r.Heuristic, &r.Exact} {
		t.Under, t.Over = t.Under/float64(runs), t.Over/float64(runs)
	}
	return r, ctx.Err()
}
