package slurm

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Queue says what the tenants' jobs need.
type Queue struct {
	*Cluster
	tree      cached[tree]
	uncovered agent.Warnings
}

// Tenants implements agent.Queue.
func (q *Queue) Tenants() []string { return sortedKeys(q.roster.latest()) }

// Needs implements agent.Queue.
func (q *Queue) Needs(ctx context.Context, offers []types.Offer, bids []types.Bid) ([]uint64, error) {
	s, err := q.settings.get(ctx, setupAge, readSettings)
	if err != nil {
		return nil, err
	}
	jobs, err := q.queue.get(ctx, queueAge, readQueue)
	if err != nil {
		return nil, err
	}
	read := func(ctx context.Context) (tree, error) { return readTree(ctx, s.cluster()) }
	t, err := q.tree.get(ctx, setupAge, read)
	// A job of an account that is newer than the reading would be missed.
	if err == nil && slices.ContainsFunc(jobs, func(j job) bool { _, known := t.accounts[j.account]; return !known && q.isTenantAccount(j.account) }) {
		t, err = q.tree.get(ctx, queueAge, read)
	}
	if err != nil {
		return nil, err
	}

	limited, byAccount, all := q.resources.limited(s, q.TRES), map[string][]*cover{}, make([]*cover, len(bids))
	for i, bid := range bids {
		account, _ := q.tenantAccount(bid.Owner)
		all[i] = q.resources.newCover(s, offers, bid.Terms)
		byAccount[account] = append(byAccount[account], all[i])
	}
	var warnings []string
	for account, jobs := range q.jobsByOwner(t, jobs) {
		for _, j := range assign(jobs, byAccount[account], limited, time.Now()) {
			warnings = append(warnings, fmt.Sprintf("job %s of account %s needs %s, which none of its tenant's bids can give", j.family, account, j.tres))
		}
	}
	q.uncovered.Set(q.Log, warnings)
	needs := make([]uint64, len(bids))
	for i, c := range all {
		needs[i] = c.tasks(nil)
	}
	return needs, nil
}

// A cover is a bid, and the jobs that are counted towards it.
type cover struct {
	task exact
	most uint64
	// models are those of the GPUs that the bid could get from the provider.
	models []string
	load   tres
}

func (rs resources) newCover(s settings, offers []types.Offer, terms types.BidTerms) *cover {
	c := &cover{task: rs.task(terms.Task), most: cmp.Or(terms.MaxTasks, types.MaxTaskAmount), load: tres{}}
	for _, offer := range offers {
		if types.Matches(terms.Selector, offer.Labels) {
			c.models = append(c.models, s.modelsOf(offer.Name, offer.Labels)...)
		}
	}
	if own := c.task.models(); own != nil {
		c.models = own
	}
	c.models = slices.Compact(slices.Sorted(slices.Values(c.models)))
	return c
}

// tasks returns how many would hold the load, with something more.
func (c *cover) tasks(extra tres) (tasks uint64) {
	for name, amount := range c.task {
		if isTyped(name) {
			continue // counted among all GPUs
		}
		needed := new(big.Rat).Quo(new(big.Rat).SetUint64(c.load[name]+extra[name]), amount)
		whole := floor(needed)
		if !needed.IsInt() {
			whole++
		}
		tasks = max(tasks, whole)
	}
	return tasks
}

// suits reports whether the bid's tasks have everything limited that a job needs, and could be of its GPUs' model.
func (c *cover) suits(j job, limited []string) bool {
	for _, name := range limited {
		if j.tres[name] > 0 && c.task[name] == nil && !isTyped(name) {
			return false
		}
	}
	models := j.tres.models()
	if len(models) == 0 || (j.anyModel && !j.running()) {
		return true
	}
	return slices.ContainsFunc(models, func(model string) bool { return slices.Contains(c.models, model) })
}

// assign counts each running and waiting job towards one of its tenant's bids, and returns those that none suits.
// Running jobs come first, so that they keep the bids that they run on.
func assign(jobs []job, covers []*cover, limited []string, now time.Time) (uncovered []job) {
	throttles, counted := map[string]uint64{}, map[string]uint64{}
	for _, j := range jobs {
		throttles[j.family] = max(throttles[j.family], j.throttle)
	}
	active := slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return !j.running() })
	active = append(active, slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return !j.waiting(now) })...)
	for _, j := range active {
		suited := slices.DeleteFunc(slices.Clone(covers), func(c *cover) bool { return !c.suits(j, limited) })
		// A job without GPUs goes to a bid with them only if there is no other.
		if cheap := slices.DeleteFunc(slices.Clone(suited), func(c *cover) bool { return c.task[gpu] != nil }); len(cheap) > 0 {
			suited = cheap
		}
		if len(suited) == 0 {
			uncovered = append(uncovered, j)
			continue
		}
		count := uint64(max(len(j.indexes), 1))
		if throttle := throttles[j.family]; throttle > 0 && !j.running() {
			count = min(count, throttle-min(throttle, counted[j.family]))
		}
		counted[j.family] += count
		place(j, count, suited)
	}
	return uncovered
}

// place adds copies of a job to the bids. A large array goes in a few lots.
func place(j job, copies uint64, suited []*cover) {
	const lots = 64
	for lot := copies/lots + 1; copies > 0; copies -= lot {
		lot = min(lot, copies)
		load := tres{}
		for name, amount := range j.tres {
			load[name] = amount * lot
		}
		slices.MinFunc(suited, func(a, b *cover) int { return slices.Compare(a.rank(j, load), b.rank(j, load)) }).load.add(load)
	}
}

// rank is lowest for the bid that a job should count towards: one that is below its cap; then for a job that names a
// model the most particular, and for others the most flexible; then the one whose task is nearest in size to what the
// job needs on one node; then the one that would need the fewest tasks.
func (c *cover) rank(j job, load tres) []uint64 {
	tasks, full, breadth := c.tasks(load), uint64(0), uint64(len(c.models))
	if tasks > c.most {
		full = 1
	}
	if j.anyModel || j.tres[gpu] == 0 {
		breadth = most - breadth
	}
	measure := gpu
	if j.tres[gpu] == 0 {
		measure = cpu
	}
	has, needs := floor(cmp.Or(c.task[measure], new(big.Rat))), j.tres[measure]/max(j.tres[nodeCount], 1)
	return []uint64{full, breadth, max(has, needs) - min(has, needs), tasks}
}
