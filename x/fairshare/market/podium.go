package market

// A mark is the share that a claim has with a number of tasks. The zero mark is none.
type mark struct {
	claim, owner int
	tasks        uint64
	// key is the share, off by one at most unless it is rough, from a step of few bits.
	key   uint64
	rough bool
}

func (m mark) valid() bool { return m.tasks > 0 }

func (c *clearing) mark(claim int, tasks uint64) mark {
	line := c.mode.line(claim)
	return mark{claim: claim, owner: c.owners[claim], tasks: tasks, key: line.Key(tasks), rough: line.Step.Hi == 0}
}

// lower reports whether x comes before y in the order in which tasks are handed out.
func (c *clearing) lower(x, y mark) bool {
	if max(x.key, y.key)-min(x.key, y.key) > 2 && !x.rough && !y.rough {
		return x.key < y.key
	}
	return c.mode.order(x.claim, x.tasks, y.claim, y.tasks) < 0
}

func (c *clearing) higher(x, y mark) bool { return c.lower(y, x) }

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

// holders returns lastServed, which it works out on first use.
func (c *clearing) holders() [][]podium {
	if c.lastServed != nil {
		return c.lastServed
	}
	c.lastServed = grid[podium](len(c.supply.byKind), len(c.Resources))
	for claim := range c.claims {
		tasks := c.allocationOf(claim).Tasks
		if tasks == 0 {
			continue
		}
		m := c.mark(claim, tasks)
		for kind := range c.kindsHeld(claim).All() {
			for r, amount := range c.bidOf(claim).Task {
				if amount > 0 {
					c.lastServed[kind][r].enter(m, c.higher)
				}
			}
		}
	}
	return c.lastServed
}

// lastHolder returns the highest share with which another owner holds the resource that
// stopped a claim, on a kind that it may use.
func (c *clearing) lastHolder(claim int) (last mark) {
	holders, resource, owner := c.holders(), c.allocationOf(claim).Resource, c.owners[claim]
	for kind := range c.claims[claim].usable.All() {
		if m := holders[kind][resource].against(owner); m.valid() && (!last.valid() || c.higher(m, last)) {
			last = m
		}
	}
	return last
}
