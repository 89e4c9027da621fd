package hierarchy

import (
	"cmp"
	"slices"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
	"github.com/fairshare-chain/fairshare/x/fairshare/place"
)

// Shares returns a line, first + (k-1) × step, for where the claim's k-th task
// stands in the order in which the rule grants tasks.
//
// A task stands at the share of the group or member just under the root that it
// belongs to: with history the share before the task, and otherwise the share
// after. Tasks past a claim's Tasks come after all that its member, and each group
// above it, was granted. The line is drawn through two tasks of the claim, its
// first grant and its last, and is never flatter than its own tasks make it. With
// history, guaranteed tasks stand before all others, and only order has meaning.
func (r *Result) Shares(claim int) (first, step place.Share) {
	line := r.lines()[r.ledger.leafOf[claim]]
	return place.Share(line.first), place.Share(line.step)
}

type line struct{ first, step wide.Uint128 }

// at returns the share of the k-th task, for k from 1.
func (n line) at(k uint64) wide.Uint128 {
	_, rise := n.step.Times(wide.Uint128{Lo: k - 1})
	return n.first.AddSaturating(rise)
}

// A stretch is the tasks of one claim that its line is drawn through: the first
// `from` of them stand at start, and the rest evenly from there to end.
type stretch struct {
	from, to   uint64
	start, end approx
}

func (s *stretch) slope() approx { return s.end.minus(s.start).over(about(max(s.to-s.from, 1))) }

// A mark is the start or the end of a stretch.
type mark struct {
	share approx
	order int32 // among equal shares
	claim int32
	end   bool
	extra bool // it is past the claim's Tasks
}

// A drawing carries the stretches up the tree. It takes O(n log n) time.
type drawing struct {
	*Result
	stretches []stretch
	slopes    []approx // by claim, in the branch in hand
	marks     []mark
}

func (r *Result) drawLines() []line {
	n := len(r.ledger.leaves)
	d := drawing{Result: r, stretches: make([]stretch, n), slopes: make([]approx, n), marks: make([]mark, 0, 2*n)}
	for _, v := range r.ledger.branches[root].kids {
		d.marks = d.marks[:0]
		d.lift(v)
	}
	if r.history && r.floors != nil {
		d.putGuaranteedFirst()
	}
	return d.lines()
}

// lift adds the marks of the claims under a branch, in terms of its share.
func (d *drawing) lift(v int32) {
	b, begin := &d.ledger.branches[v], len(d.marks)
	for _, kid := range b.kids {
		if b.member {
			d.markClaim(kid)
		} else {
			d.lift(kid)
		}
	}
	marks := d.marks[begin:]
	for k := range marks {
		marks[k].order = int32(k)
	}
	slices.SortFunc(marks, func(a, b mark) int {
		if a.extra != b.extra {
			return signOf(a.extra)
		}
		return cmp.Or(cmp.Compare(a.share, b.share), cmp.Compare(a.order, b.order))
	})
	d.sweep(b, marks)
}

// markClaim adds a claim's marks, in terms of its own share before each.
func (d *drawing) markClaim(claim int32) {
	f, tasks, s := &d.ledger.leaves[claim], d.ledger.tasks[claim], &d.stretches[claim]
	if s.from = f.first; d.history && d.floors != nil && d.floors[claim] > f.first {
		s.from = d.floors[claim]
		s.start = about(s.from - 1).times(f.step)
	}
	s.to = min(max(tasks, s.from+1), f.most)
	s.end = max(s.start, about(s.to-1).times(f.step))
	d.marks = append(d.marks, mark{share: s.start, claim: claim, extra: tasks < s.from})
	if s.to > s.from {
		d.marks = append(d.marks, mark{share: s.end, claim: claim, end: true, extra: tasks < s.to})
	}
}

// sweep goes through sorted marks, adding up what the branch holds on the way, and
// moves each mark to the branch's share at that point.
func (d *drawing) sweep(b *branch, marks []mark) {
	l := d.ledger
	var used, rate [vector.MaxResources]approx
	for r, past := range b.past {
		used[r] = scaledWide(wide.Uint128(past), -pastPoint)
	}
	var at approx
	flowing := 0
	for k := range marks {
		m := &marks[k]
		f, s := &l.leaves[m.claim], &d.stretches[m.claim]
		if passed := m.share.minus(at); flowing > 0 && passed > 0 {
			for r := range l.capacity {
				used[r] = used[r].plus(rate[r].times(passed))
			}
		}
		at = m.share

		// The tasks between a stretch's ends flow in evenly, unless it is too short.
		tasks, between := s.from, s.to-s.from-min(s.to-s.from, 1)
		if m.end {
			tasks = 1
		} else {
			d.slopes[m.claim] = 0
			if span := s.end.minus(s.start); between > 0 && span > 0 {
				d.slopes[m.claim] = about(between).over(span)
			}
		}
		if pace := d.slopes[m.claim]; pace != 0 {
			flowing += flow(&rate, l.task(m.claim), pace, m.end)
			if flowing == 0 {
				clear(rate[:])
			}
		}

		counted := d.countedFor(m.claim)
		before := l.largestPart(&used, counted)
		for r, amount := range l.task(m.claim) {
			used[r] = used[r].plus(about(tasks * amount))
		}
		if m.share = before; !d.history {
			m.share = l.largestPart(&used, counted)
		}
		if m.share = m.share.times(b.perWeight); m.end {
			m.share = max(m.share, s.start.plus(l.ownStep(f, b).times(about(s.to-s.from))))
			s.end = m.share
		} else if s.start = m.share; s.to == s.from {
			s.end = s.start
		}
	}
}

func signOf(b bool) int {
	if b {
		return 1
	}
	return -1
}

// flow starts or ends a stream of tasks, and returns the change in their number.
func flow(rate *[vector.MaxResources]approx, task []uint64, pace approx, end bool) int {
	for r, amount := range task {
		if stream := about(amount).times(pace); end {
			rate[r] = rate[r].minus(stream)
		} else {
			rate[r] = rate[r].plus(stream)
		}
	}
	return -signOf(end)
}

func (t *tree) largestPart(used *[vector.MaxResources]approx, on vector.Set) (largest approx) {
	for ; on != 0; on = on.Rest() {
		largest = max(largest, used[on.First()].times(t.perUnit[on.First()]))
	}
	return largest
}

// ownStep returns the share that one task of a claim is for a branch.
func (t *tree) ownStep(f *leaf, b *branch) approx {
	return about(f.amount).times(t.perUnit[f.dominant]).times(b.perWeight)
}

// step returns the slope of a claim's line.
func (d *drawing) step(claim int) approx {
	l, s := d.ledger, &d.stretches[claim]
	if s.to > s.from {
		return s.slope()
	}
	top := &l.branches[l.leaves[claim].member]
	for top.parent != root {
		top = &l.branches[top.parent]
	}
	return l.ownStep(&l.leaves[claim], top)
}

// putGuaranteedFirst moves the last guaranteed task of each claim into a thin band
// below all other tasks, where they keep their order.
func (d *drawing) putGuaranteedFirst() {
	lowest, highest, band := infinite, approx(0), infinite
	for i, s := range d.stretches {
		if s.from != 0 {
			lowest, highest, band = min(lowest, s.start), max(highest, s.start), min(band, d.step(i))
		}
	}
	for i := range d.stretches {
		s := &d.stretches[i]
		if s.end = s.end.plus(band); d.floors[i] == 0 {
			s.start = s.start.plus(band)
		} else {
			s.start = lowest.plus(band.times(s.start.minus(lowest).over(highest.minus(lowest).plus(band)).times(scaled(1, -1))))
		}
	}
}

// lines scales the stretches to whole numbers.
func (d *drawing) lines() []line {
	l := d.ledger
	var lead, highest approx
	for i, s := range d.stretches {
		if s.from == 0 {
			continue
		}
		f, step := &l.leaves[i], d.step(i)
		if d.history { // lines may start below zero, so all are raised
			lead = max(lead, step.times(about(s.from-1)).minus(s.start))
		} else {
			step = min(step, s.start.over(about(s.from-1)))
		}
		d.slopes[i] = step
		highest = max(highest, s.start.plus(step.times(about(l.capacity[f.dominant]/f.amount).plus(about(16)))))
	}
	_, exponent := highest.plus(lead).split()
	whole := func(x approx) wide.Uint128 { return x.floorTimes(wide.Uint128{Lo: 1}, 125-64-exponent) }

	one, lines := wide.Uint128{Lo: 1}, make([]line, len(d.stretches))
	for i, s := range d.stretches {
		if s.from == 0 {
			lines[i] = line{wide.Uint128{Hi: 1 << 62}, one}
			continue
		}
		step, start := whole(d.slopes[i]), whole(s.start).AddSaturating(whole(lead.plus(lead)))
		if step == (wide.Uint128{}) {
			step = one
		}
		lines[i] = line{one, step}
		if _, rise := step.Times(wide.Uint128{Lo: s.from - 1}); rise.Compare(start) <= 0 {
			lines[i].first = start.Sub(rise).AddSaturating(one)
		}
	}
	return lines
}
