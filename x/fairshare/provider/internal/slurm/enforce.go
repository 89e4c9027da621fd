package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fairshare-chain/fairshare/x/fairshare/provider/internal/agent"
)

const memoryFile = "slurm.json"

// recollection is what the enforcer keeps across restarts.
type recollection struct {
	// Over holds, for each job that is to be stopped, since when.
	Over map[string]time.Time `json:"over"`
	// Excluded holds, for each job or array that has been steered, the nodes that its user excluded.
	Excluded map[string]string `json:"excluded"`
}

// An enforcer keeps the accounts' limits equal to the leases, and the jobs within the limits.
type enforcer struct {
	*Cluster
	memory recollection
	tree   cached[tree]
	// limits were in force at the last look, and since holds from when each account's were.
	limits map[string]tres
	since  map[string]time.Time
	// steered holds the nodes that each waiting job was last told to keep off.
	steered map[string]string

	checked                   time.Time
	faults, shortfalls, stuck agent.Warnings
}

// A view is the cluster at one look, and the limits that it should have.
type view struct {
	settings settings
	tree     tree
	// limits and jobs are by tenant's account.
	limits map[string]tres
	jobs   map[string][]job
	none   tres
	now    time.Time
}

// enforce steers jobs before a limit lets them start, and stops them only once it keeps them from starting again.
func (e *enforcer) enforce(ctx context.Context, s agent.Snapshot) error {
	began := time.Now()
	v, err := e.look(ctx, s)
	if err == nil && e.forgetOldReadings(v, began) {
		v, err = e.look(ctx, s)
	}
	if err != nil {
		return fmt.Errorf("no answer from Slurm, so nothing is changed: %w", err)
	}
	steerErr := e.steer(ctx, v)
	if err := e.setLimits(ctx, s, v); err != nil {
		return errors.Join(steerErr, err)
	}
	if err := errors.Join(steerErr, e.stopOverruns(ctx, v), e.check(ctx, v)); err != nil {
		return err
	}
	if len(e.memory.Over) > 0 {
		return agent.ErrUnfinished
	}
	return nil
}

func (e *enforcer) look(ctx context.Context, s agent.Snapshot) (v view, err error) {
	if v.settings, err = e.settings.get(ctx, setupAge, readSettings); err != nil {
		return v, err
	}
	v.tree, err = e.tree.get(ctx, setupAge, func(ctx context.Context) (tree, error) { return readTree(ctx, v.settings.cluster()) })
	if err != nil {
		return v, err
	}
	jobs, err := e.queue.get(ctx, queueAge, readQueue)
	if err != nil {
		return v, err
	}
	limited := e.resources.limited(v.settings, e.TRES)
	v.jobs, v.none, v.now = e.jobsByOwner(v.tree, jobs), noLease(limited), time.Now()
	leased, warnings := e.resources.leaseLimits(v.settings, limited, s.Leases)
	limits, more := e.accountLimits(v, leased)
	e.shortfalls.Set(e.Log, append(warnings, more...))
	v.limits = limits
	return v, nil
}

// accountLimits returns the limits of every tenant that has leases, users or an account.
func (e *enforcer) accountLimits(v view, leased map[string]tres) (limits map[string]tres, warnings []string) {
	limits = map[string]tres{}
	for name := range v.tree.accounts {
		if e.owner(v.tree, name) == name {
			limits[name] = v.none
		}
	}
	users := e.roster.latest()
	tenants := maps.Clone(leased)
	for tenant := range users {
		if leased[tenant] == nil {
			tenants[tenant] = v.none
		}
	}
	for _, tenant := range sortedKeys(tenants) {
		name, valid := e.tenantAccount(tenant)
		a, exists := v.tree.accounts[name]
		switch {
		case !valid || !e.isTenantAccount(name):
			warnings = append(warnings, fmt.Sprintf("tenant %.100q gets no account, as its address cannot be part of a name in Slurm", tenant))
			continue
		case exists && a.parent != e.Parent:
			warnings = append(warnings, fmt.Sprintf("account %s is under %s and not %s, so it is left alone and its limits are not kept", name, a.parent, e.Parent))
			continue
		case len(users[tenant]) == 0 && leased[tenant] != nil:
			warnings = append(warnings, fmt.Sprintf("tenant %s has leases but no users; add it to %s", tenant, e.UsersFile))
		}
		limits[name] = tenants[tenant]
	}
	return limits, warnings
}

// forgetOldReadings reports whether to look again before changing anything. No change is made unless slurmctld answers
// now. Nor is a job touched or an account added on an old reading of the accounts, which takes long enough that a
// mere change of limits goes without.
func (e *enforcer) forgetOldReadings(v view, began time.Time) bool {
	plan := e.planAccounts(v.tree, v.limits, v.none)
	overruns, _ := e.overruns(v)
	stops := slices.ContainsFunc(overruns, func(o overrun) bool { return !v.now.Before(o.due) })
	needsTree := stops || len(e.detours(v)) > 0 || plan.addParent || len(plan.add) > 0
	if needsTree && e.tree.taken.Before(began) {
		e.tree.forget()
	}
	if !needsTree && plan.empty() {
		return false
	}
	e.queue.forget()
	return true
}

func (e *enforcer) setLimits(ctx context.Context, s agent.Snapshot, v view) error {
	plan := e.planAccounts(v.tree, v.limits, v.none)
	if !plan.empty() {
		err := e.applyAccounts(ctx, v.settings.cluster(), plan, v.none)
		if e.tree.forget(); err != nil {
			return err
		}
	}
	since, now := map[string]time.Time{}, time.Now()
	for name, limits := range v.limits {
		if since[name] = now; e.limits[name] != nil && maps.Equal(limits, e.limits[name]) {
			since[name] = e.since[name]
		}
	}
	e.limits, e.since = v.limits, since
	if plan.empty() || e.Preview != nil {
		return nil
	}

	changed := 0
	for _, value := range sortedKeys(plan.set) {
		for _, name := range plan.set[value] {
			e.Log.Info("set an account's limits", "account", name, "limits", value)
			changed++
		}
	}
	e.Monitor.Count("account_added", len(plan.add))
	e.Monitor.Count("limits_set", changed)
	e.Log.Info("the limits are in force", "round", s.Round.Number, "added", len(plan.add), "changed", changed, "after", e.Monitor.Enforced(s))
	return nil
}

func (e *enforcer) remember(next recollection) error {
	e.memory = next
	return e.State.Save(memoryFile, next)
}
