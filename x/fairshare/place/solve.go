package place

// Solve places the claims on the offers. It fails only if p breaks a stated rule or limit. It does not change p, and
// the result shares no memory with it.
func Solve(p Problem) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	s := newSolver(&p, newBudget(&p, solveSteps))
	s.solve()
	return s.report.result(), nil
}

// solver runs the steps of one round.
type solver struct {
	layout *layout
	edit   *editor
	find   *finder
	pack   *packer
	evict  *evictor
	sweep  *sweeper
	report *reporter
}

func newSolver(p *Problem, work *budget) *solver {
	l := newLayout(p, work)
	edit := &editor{layout: l}
	find := &finder{layout: l, edit: edit, portions: portionsPerOffer, draft: draft{layout: l}}
	pack := &packer{layout: l, edit: edit, find: find}
	evict := &evictor{layout: l, edit: edit, find: find, pack: pack, surplusRoom: l.newIndex(), outrankedRoom: l.newIndex()}
	move := &mover{layout: l, edit: edit, find: find, pack: pack, evict: evict}
	sweep := &sweeper{layout: l, edit: edit, find: find, pack: pack, evict: evict, move: move}
	return &solver{l, edit, find, pack, evict, sweep, &reporter{layout: l, edit: edit, find: find, pack: pack}}
}

func (s *solver) solve() {
	l := s.layout
	s.edit.resume()
	s.improve()
	// At the bound on leases, give up the smallest, and place their tasks again in larger portions.
	for _, keep := range []int{l.maxLeases * 3 / 4, l.maxLeases / 2} {
		if l.leases > l.maxLeases || l.leases == l.maxLeases && !l.work.spent() {
			s.evict.shedLeases(keep)
			s.find.portions /= 2
			s.improve()
		}
	}
}

// improve makes moves until none is possible, or a bound is reached.
func (s *solver) improve() {
	s.evict.mendAllGangs()
	s.pack.packDue()
	s.evict.trimToCeilings()
	stages := []func() bool{s.sweep.serveShort, s.pack.handOutSurplus, s.sweep.shareSurplus}
	for i, idle := 0, 0; idle < len(stages) && !s.layout.halted(); i++ {
		idle++
		if changed := stages[i%len(stages)](); changed {
			idle = 0
		}
	}
}
