package sim

import (
	"context"
	"math/big"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

const (
	maxRounds = 1_000_000
	// A history of shares is kept as the means of so many periods at most.
	maxPeriods = 360
)

// A series is a run of rounds, each a turn, in which leases, devices and history carry over.
type series struct {
	problem    *simfile.Problem
	rounds     uint64
	incomplete uint64
	tasks      []big.Int // by claim, summed over the rounds
	disturbed  *math.Int

	// names are those of the members, or in an auction the claims, and shares has for each period a sum for each.
	names  []string
	shares [][]float32
	// meanShares is by group and then by member or claim.
	meanShares []float64
	parts      []math.LegacyDec // by member
}

func newSeries(p *simfile.Problem, rounds uint64) *series {
	s := &series{problem: p, rounds: rounds, tasks: make([]big.Int, len(p.Claims)), names: p.Members}
	if p.Round.Members == nil {
		s.names = p.Claims
	}
	s.meanShares = make([]float64, len(p.Groups)+len(s.names))
	return s
}

// run returns the result of the last round.
func (s *series) run(ctx context.Context, explained bool) (*result, error) {
	endTurn := s.problem.Turns()
	for round := uint64(0); ctx.Err() == nil; round++ {
		outcome, err := market.Clear(s.problem.Round)
		if err != nil {
			return nil, err
		}
		if s.record(round, outcome); round+1 < s.rounds {
			endTurn(outcome)
			continue
		}
		r := newResult(s.problem, outcome)
		if r.Disturbed = s.disturbed; explained {
			r.Explanation, err = r.explain()
		}
		endTurn(outcome)
		r.addPasts()
		for _, m := range r.Members {
			s.parts = append(s.parts, m.Part)
		}
		return r, err
	}
	return nil, ctx.Err()
}

func (s *series) record(round uint64, outcome *market.Outcome) {
	if outcome.Incomplete {
		s.incomplete++
	}
	if moved := disturbed(s.problem, outcome); s.disturbed == nil {
		s.disturbed = moved
	} else if moved != nil {
		s.disturbed = new(s.disturbed.Add(*moved))
	}
	var term big.Int
	for i := range s.tasks {
		s.tasks[i].Add(&s.tasks[i], term.SetUint64(outcome.Allocations[i].Tasks))
	}

	if round%s.period() == 0 {
		s.shares = append(s.shares, make([]float32, len(s.names)))
	}
	for i, held := range s.held(outcome) {
		share := 0.0
		for k, amount := range held {
			if amount > 0 {
				share = max(share, float64(amount)/float64(outcome.Resources[k].Capacity))
			}
		}
		if s.meanShares[i] += share / float64(s.rounds); i >= len(s.problem.Groups) {
			s.shares[len(s.shares)-1][i-len(s.problem.Groups)] += float32(share)
		}
	}
}

// period returns the rounds in each period but the last.
func (s *series) period() uint64 { return (s.rounds + maxPeriods - 1) / maxPeriods }

// held returns what the groups hold, and then the members or the claims.
func (s *series) held(outcome *market.Outcome) [][]uint64 {
	if s.problem.Round.Members != nil {
		members, groups := s.problem.Held(outcome)
		return append(groups, members...)
	}
	held := make([][]uint64, len(s.names))
	for i := range held {
		held[i] = make([]uint64, len(s.problem.Resources))
		vector.Add(held[i], s.problem.Round.Bids[i].Task, outcome.Allocations[i].Tasks)
	}
	return held
}

func (s *series) addMeans(r *result) {
	r.Rounds = s.rounds
	for i := range r.Claims {
		r.Claims[i].MeanTasks = new(decimal(new(big.Rat).SetFrac(&s.tasks[i], new(big.Int).SetUint64(s.rounds))))
	}
	mean := func(i int) *math.LegacyDec { return new(decimal(new(big.Rat).SetFloat64(s.meanShares[i]))) }
	for g := range r.Groups {
		r.Groups[g].MeanShare = mean(g)
	}
	for m := range r.Members {
		r.Members[m].MeanShare = mean(len(r.Groups) + m)
	}
}
