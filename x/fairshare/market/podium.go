package market

// A mark is the share that a claim has with a number of tasks. The zero mark is none.
type mark struct {
	claim, owner int
	tasks        uint64
	key          uint64 // the share, rounded
}

func (m mark) valid() bool { return m.tasks > 0 }

func (a *auction) mark(claim int, tasks uint64) mark {
	return mark{claim: claim, owner: a.ownerOf(claim), tasks: tasks, key: a.lines[claim].Key(tasks)}
}

// lower reports whether x comes before y in the order in which tasks are handed out.
func (a *auction) lower(x, y mark) bool {
	// A step of more than 64 bits leaves a key off by one at most.
	if max(x.key, y.key)-min(x.key, y.key) > 2 && a.lines[x.claim].Step.Hi > 0 && a.lines[y.claim].Step.Hi > 0 {
		return x.key < y.key
	}
	return a.order(x.claim, x.tasks, y.claim, y.tasks) < 0
}

func (a *auction) higher(x, y mark) bool { return a.lower(y, x) }

// A podium keeps the best of some marks, and the best of the other owners' marks.
type podium struct{ first, second mark }

func (p *podium) enter(m mark, better func(x, y mark) bool) {
	switch {
	case !p.first.valid():
		p.first = m
	case p.second.valid() && !better(m, p.second):
	case better(m, p.first):
		if m.owner != p.first.owner {
			p.second = p.first
		}
		p.first = m
	case m.owner != p.first.owner:
		p.second = m
	}
}

// against returns the best mark that is not an owner's own.
func (p *podium) against(owner int) mark {
	if p.first.owner == owner {
		return p.second
	}
	return p.first
}
