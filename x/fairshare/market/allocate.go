package market

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/allocate"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/kinds"
)

// allocate gives each claim its target.
func (c *clearing) allocate() error {
	c.owners = make([]int, len(c.claims))
	for claim := range c.owners {
		c.owners[claim] = c.mode.ownerOf(claim)
	}
	targets, err := c.mode.share()
	if err != nil {
		return err
	}
	for claim, target := range targets {
		a := c.allocationOf(claim)
		a.Target = target
		a.Entitlement, a.EntitlementNanos = c.mode.entitlement(claim)
	}
	return nil
}

// route finds out how much of what the claims would get from the pooled capacity the kinds
// can hold.
func (c *clearing) route(wants []uint64, refill bool) []uint64 {
	p := kinds.Problem{Capacity: c.supply.byKind, Claims: make([]kinds.Claim, len(wants)), Refill: refill, Offers: len(c.Offers)}
	for i, cl := range c.claims {
		b := c.bidOf(i)
		p.Claims[i] = kinds.Claim{Task: b.Task, Usable: cl.usable, Want: wants[i], MaxTasks: cl.maxTasks, MinTasks: b.MinTasks, Line: c.mode.line(i)}
	}
	c.routed = kinds.Solve(p)
	c.out.Incomplete = c.out.Incomplete || c.routed.Incomplete
	return c.routed.Tasks
}

// rerouted reports that kinds or gangs made the targets differ from the pooled ones.
func (c *clearing) rerouted() bool { return c.routed != nil && c.routed.Binding }

func (c *clearing) severalKinds() bool { return len(c.supply.byKind) > 1 }

// fills is false for the paper's policies. They leave room unused, and neither routing
// nor placement may hide that.
func (c *clearing) fills() bool {
	return c.Policy == allocate.PDRF || c.Policy == allocate.MinMax || c.Policy == allocate.DRF
}

// stopOnKinds sets the limit of a claim that routing stopped.
func (c *clearing) stopOnKinds(claim int, a *Allocation) {
	b, usable := c.bidOf(claim), c.claims[claim].usable
	var most uint64 // the kind with the most tasks' worth of capacity speaks for all
	for kind := range usable.All() {
		r := c.routed.Lacked(claim, kind)
		if tasks := c.supply.byKind[kind][r] / b.Task[r]; tasks > most {
			a.Resource, most = r, tasks
		}
	}
	a.Limit = LimitResource
	for kind := range (c.supply.everyKind() & kinds.Set(b.Excluded)).All() {
		if c.supply.byKind[kind][a.Resource] > 0 {
			a.Limit = LimitKind
		}
	}
}
