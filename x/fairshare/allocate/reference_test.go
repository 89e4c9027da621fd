package allocate

import (
	"cmp"
	"math/big"
	"slices"
)

// reference is the definitions written out in exact fractions, one task at a
// time. It shares no code with the solver.
type reference struct {
	Problem
	step        []*big.Rat // nil if set aside
	entitlement []*big.Rat
	bottleneck  []int      // -1 if none
	level       []*big.Rat // per resource, nil if not contested
}

func rat(n uint64) *big.Rat          { return new(big.Rat).SetUint64(n) }
func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func ratio(a, b *big.Rat) *big.Rat   { return new(big.Rat).Quo(a, b) }
func floorOf(x *big.Rat) *big.Int    { return new(big.Int).Div(x.Num(), x.Denom()) }

func fitsIn(task, free []uint64) bool {
	for r := range task {
		if task[r] > free[r] {
			return false
		}
	}
	return true
}

func underCap(c Claim, tasks uint64) bool { return c.MaxTasks == 0 || tasks < c.MaxTasks }

func newReference(p Problem) *reference {
	ref := &reference{Problem: p}
	weight := func(c Claim, r int) *big.Rat {
		if c.Weights != nil {
			return rat(c.Weights[r])
		}
		return rat(c.Weight)
	}
	ref.step = make([]*big.Rat, len(p.Claims))
	for r, capacity := range p.Capacity {
		total := new(big.Rat)
		for _, c := range p.Claims {
			if fitsIn(c.Task, p.Capacity) {
				total.Add(total, weight(c, r))
			}
		}
		for i, c := range p.Claims {
			if c.Task[r] == 0 || !fitsIn(c.Task, p.Capacity) {
				continue
			}
			share := ratio(rat(c.Task[r]), product(rat(capacity), ratio(weight(c, r), total)))
			if ref.step[i] == nil || share.Cmp(ref.step[i]) > 0 {
				ref.step[i] = share
			}
		}
	}
	ref.raiseLevel()
	return ref
}

// raiseLevel finds the divisible solution, one event at a time.
func (ref *reference) raiseLevel() {
	ref.entitlement = make([]*big.Rat, len(ref.Claims))
	ref.bottleneck = slices.Repeat([]int{-1}, len(ref.Claims))
	ref.level = make([]*big.Rat, len(ref.Capacity))
	var growing []int
	for i := range ref.Claims {
		if ref.step[i] == nil {
			ref.entitlement[i] = new(big.Rat)
		} else {
			growing = append(growing, i)
		}
	}
	for len(growing) > 0 {
		runsOut := make([]*big.Rat, len(ref.Capacity))
		var level *big.Rat
		for r := range ref.Capacity {
			runsOut[r] = ref.runsOutAt(r)
			if runsOut[r] != nil && (level == nil || runsOut[r].Cmp(level) < 0) {
				level = runsOut[r]
			}
		}
		capped := slices.IndexFunc(growing, func(i int) bool {
			limit := ref.Claims[i].MaxTasks
			return limit != 0 && product(rat(limit), ref.step[i]).Cmp(level) <= 0
		})
		if capped >= 0 {
			ref.entitlement[growing[capped]] = rat(ref.Claims[growing[capped]].MaxTasks)
			growing = slices.Delete(growing, capped, capped+1)
			continue
		}
		for r, at := range runsOut {
			if at == nil || at.Cmp(level) != 0 {
				continue
			}
			ref.level[r] = level
			growing = slices.DeleteFunc(growing, func(i int) bool {
				if ref.Claims[i].Task[r] > 0 {
					ref.entitlement[i], ref.bottleneck[i] = ratio(level, ref.step[i]), r
				}
				return ref.entitlement[i] != nil
			})
		}
	}
}

// runsOutAt returns the level at which the growing claims use up a resource,
// or nil if none of them uses it.
func (ref *reference) runsOutAt(r int) *big.Rat {
	left, slope := rat(ref.Capacity[r]), new(big.Rat)
	for i, c := range ref.Claims {
		if ref.entitlement[i] != nil {
			left.Sub(left, product(ref.entitlement[i], rat(c.Task[r])))
		} else {
			slope.Add(slope, ratio(rat(c.Task[r]), ref.step[i]))
		}
	}
	if slope.Sign() == 0 {
		return nil
	}
	return ratio(left, slope)
}

func (ref *reference) charge(i int, tasks uint64, spend *big.Int) *big.Int {
	var lowest *big.Rat
	for r, level := range ref.level {
		if level != nil && ref.Claims[i].Task[r] > 0 && (lowest == nil || level.Cmp(lowest) < 0) {
			lowest = level
		}
	}
	if lowest == nil || ref.step[i] == nil {
		return new(big.Int)
	}
	part := ratio(product(rat(tasks), ref.step[i]), lowest)
	if part.Cmp(rat(1)) >= 0 {
		return spend
	}
	negated := floorOf(product(part, new(big.Rat).SetInt(new(big.Int).Neg(spend))))
	return negated.Neg(negated)
}

// handout is a run of one policy.
type handout struct {
	*reference
	tasks, free []uint64
}

// solve returns nil if the fill would take more than maxTurns.
func (ref *reference) solve(policy Policy, maxTurns int) []uint64 {
	h := handout{ref, make([]uint64, len(ref.Claims)), slices.Clone(ref.Capacity)}
	if policy == PDRF || policy == PaperPDRF || policy == PaperHeuristic {
		for i, e := range ref.entitlement {
			h.give(i, floorOf(e).Uint64())
		}
	}
	if policy == PDRF || policy == PaperHeuristic {
		waiting := slices.DeleteFunc(h.inOrder(1), func(i int) bool { return h.tasks[i] > 0 || !h.canGrow(i) })
		for _, i := range h.inOrder(0) {
			after := product(rat(h.tasks[i]+1), h.step[i])
			passesOver := len(waiting) > 0 && after.Cmp(h.step[waiting[0]]) >= 0
			if (h.tasks[i] > 0 && !passesOver || policy == PaperHeuristic) && h.canGrow(i) {
				h.give(i, 1)
			}
		}
	}
	finished := true
	switch policy {
	case PDRF, MinMax:
		finished = h.fill(1, false, maxTurns)
	case DRF, PaperDRF:
		finished = h.fill(0, policy == PaperDRF, maxTurns)
	case PaperPDRF, PaperHeuristic:
	}
	if !finished {
		return nil
	}
	return h.tasks
}

func (h handout) give(i int, n uint64) {
	h.tasks[i] += n
	for r, amount := range h.Claims[i].Task {
		h.free[r] -= n * amount
	}
}

func (h handout) canGrow(i int) bool {
	return underCap(h.Claims[i], h.tasks[i]) && fitsIn(h.Claims[i].Task, h.free)
}

func (h handout) order(ahead uint64) func(a, b int) int {
	return func(a, b int) int {
		x, y := product(rat(h.tasks[a]+ahead), h.step[a]), product(rat(h.tasks[b]+ahead), h.step[b])
		return cmp.Or(x.Cmp(y), h.step[b].Cmp(h.step[a]), a-b)
	}
}

func (h handout) inOrder(ahead uint64) []int {
	var line []int
	for i, step := range h.step {
		if step != nil {
			line = append(line, i)
		}
	}
	slices.SortFunc(line, h.order(ahead))
	return line
}

func (h handout) fill(ahead uint64, haltAtMisfit bool, maxTurns int) (finished bool) {
	line := h.inOrder(ahead)
	for range maxTurns {
		if len(line) == 0 {
			return true
		}
		i := line[0]
		line = line[1:]
		if h.canGrow(i) {
			h.give(i, 1)
			at, _ := slices.BinarySearchFunc(line, i, h.order(ahead))
			line = slices.Insert(line, at, i)
		} else if haltAtMisfit && underCap(h.Claims[i], h.tasks[i]) {
			return true
		}
	}
	return false
}
