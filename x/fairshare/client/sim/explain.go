package sim

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/quantity"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/simfile"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/table"
	"github.com/fairshare-chain/fairshare/x/fairshare/market"
)

// maxExplained bounds the cycle, whose digits grow with the number of claims.
const maxExplained = 200

// An explanation is the working behind the targets, in the paper's terms and in exact fractions.
// It leaves out the claims that were set aside.
type explanation struct {
	Claims []claimWorking `json:"claims"`
	// Cycle is the least common multiple of the steps: the share after which DRF's loop repeats.
	Cycle       *big.Rat       `json:"cycle,omitempty"`
	LargestStep *big.Rat       `json:"largest_step,omitempty"`
	Levels      []levelWorking `json:"levels"`
	// Omitted says why there is no such working, where the targets do not come from sharing one capacity among claims.
	Omitted string          `json:"omitted,omitempty"`
	Members []memberWorking `json:"members,omitempty"`
	Charges []chargeWorking `json:"charges,omitempty"`
}

type claimWorking struct {
	ID       string   `json:"id"`
	Dominant string   `json:"dominant_resource"`
	Step     *big.Rat `json:"step"`
	// PerCycle and PerSubcycle are the claim's turns in a cycle and in the characteristic subcycle.
	PerCycle    *big.Rat `json:"cycle"`
	PerSubcycle *big.Rat `json:"subcycle"`
	// Floor, Heuristic and Fill are the tasks that each stage of the policy added.
	Floor     uint64 `json:"floor,string"`
	Heuristic uint64 `json:"heuristic,string"`
	Fill      uint64 `json:"fill,string"`
}

// A levelWorking says when a resource ran out. K is that level in subcycles.
type levelWorking struct {
	Resource string   `json:"resource"`
	Level    *big.Rat `json:"level"`
	K        *big.Rat `json:"k"`
}

func (r *result) explain() (*explanation, error) {
	p := r.problem
	shares, bidOf, err := market.Shares(p.Round)
	if err != nil {
		return nil, err
	}
	e := &explanation{
		Claims: []claimWorking{}, Levels: []levelWorking{}, Omitted: notFlat(p), Members: explainMembers(r), Charges: r.explainCharges(bidOf),
	}
	if e.Omitted == "" {
		e.addSteps(p, shares, bidOf)
	}
	return e, nil
}

// notFlat says what keeps a round's targets from being those of the paper's one capacity and flat list of claims.
func notFlat(p *simfile.Problem) string {
	if len(p.Kinds) > 1 {
		return "the pool is shared kind by kind"
	}
	bids := map[int]int{} // by member
	for _, bid := range p.Round.Bids {
		switch bids[bid.Member]++; {
		case bid.MinTasks > 1:
			return "a gang gets its tasks together"
		case p.Round.Members != nil && (bids[bid.Member] > 1 || p.Round.Positions != nil || p.Round.Guarantee != 0):
			return "the pool is shared among members before their claims"
		}
	}
	return ""
}

func (e *explanation) addSteps(p *simfile.Problem, shares *allocate.Result, bidOf []int) {
	e.Claims = make([]claimWorking, len(bidOf))
	for claim, bid := range bidOf {
		c := claimWorking{ID: p.Claims[bid], Dominant: p.Resources[shares.Dominant(claim)], Step: shares.Step(claim)}
		c.Floor, c.Heuristic, c.Fill = byStage(shares, p.Round.Policy, claim)
		e.Claims[claim] = c
		if claim == 0 {
			e.Cycle, e.LargestStep = c.Step, c.Step
		}
		e.Cycle = leastCommonMultiple(e.Cycle, c.Step)
		if c.Step.Cmp(e.LargestStep) > 0 {
			e.LargestStep = c.Step
		}
	}
	for i := range e.Claims {
		c := &e.Claims[i]
		c.PerCycle = new(big.Rat).Quo(e.Cycle, c.Step)
		c.PerSubcycle = new(big.Rat).SetInt(quantity.Nearest(new(big.Rat).Quo(e.LargestStep, c.Step)))
	}
	for k, name := range p.Resources {
		if level := shares.Level(k); level != nil {
			e.Levels = append(e.Levels, levelWorking{Resource: name, Level: level, K: new(big.Rat).Quo(level, e.LargestStep)})
		}
	}
}

func byStage(shares *allocate.Result, policy allocate.Policy, claim int) (floor, heuristic, fill uint64) {
	if policy == allocate.PDRF || policy == allocate.PaperPDRF || policy == allocate.PaperHeuristic {
		floor, _ = shares.Entitlement(claim)
	}
	if shares.Boosted(claim) {
		heuristic = 1
	}
	return floor, heuristic, shares.Tasks[claim] - floor - heuristic
}

// leastCommonMultiple returns the least fraction that both a and b go into a whole number of times.
func leastCommonMultiple(a, b *big.Rat) *big.Rat {
	times := new(big.Rat).Quo(a, b).Denom()
	return new(big.Rat).Mul(a, new(big.Rat).SetInt(times))
}

func (e *explanation) tables() []*table.Table {
	return slices.Concat(e.stepTables(), memberWorkingTables(e.Members), chargeTables(e.Charges))
}

func (e *explanation) stepTables() []*table.Table {
	key := table.New()
	if e.Omitted != "" {
		key.Row("Steps and levels are not shown, as " + e.Omitted + ".")
		return []*table.Table{key}
	}
	if len(e.Claims) == 0 {
		key.Row("No claim takes part, so there is nothing to explain.")
		return []*table.Table{key}
	}
	claims := table.New("CLAIM", "DOMINANT", "STEP", "CYCLE", "SUBCYCLE", "FLOOR", "HEURISTIC", "FILL")
	for _, c := range e.Claims {
		claims.Row(c.ID, c.Dominant, fraction(c.Step), fraction(c.PerCycle), fraction(c.PerSubcycle),
			number(c.Floor), number(c.Heuristic), number(c.Fill))
	}
	key.Row("Step", "the weighted share of its dominant resource that one task takes")
	key.Row("Cycle", "turns until DRF's loop repeats, at a share of "+fraction(e.Cycle))
	key.Row("Subcycle", "the characteristic subcycle: turns per largest step, "+fraction(e.LargestStep)+", rounded to nearest")
	for _, l := range e.Levels {
		key.Row("k = "+fraction(l.K), fmt.Sprintf("subcycles until %s runs out, at level %s", l.Resource, fraction(l.Level)))
	}
	if len(e.Levels) == 0 {
		key.Row("k", "none: every claim reaches its cap before a resource runs out")
	}
	key.Row("Floor", "the whole tasks of the entitlement, which is level / step up to the cap")
	key.Row("Heuristic", "one more task each where it fits, lowest share first, but never past a claim that has none")
	key.Row("Fill", "further tasks, one at a time to the lowest share")
	return []*table.Table{claims, key}
}

// fraction writes x exactly if that is short, and else to six digits.
func fraction(x *big.Rat) string {
	if exact := x.RatString(); len(exact) <= 12 {
		return exact
	}
	return "~" + new(big.Float).SetRat(x).Text('g', 6)
}
