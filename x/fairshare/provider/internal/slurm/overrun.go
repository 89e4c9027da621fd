package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// justStarted is how long a job has run too little to need a grace time.
const justStarted = 20 * time.Second

// An overrun is a job that has to stop for its account to be within its limits.
type overrun struct {
	job
	since, due time.Time
}

// overruns returns the jobs to stop, and says which accounts would be over their limits even then.
func (e *enforcer) overruns(v view) (all []overrun, warnings []string) {
	for _, account := range sortedKeys(v.jobs) {
		limits := v.limits[account]
		chosen, stuck := choose(v.jobs[account], limits, e.Cancel)
		for _, j := range chosen {
			o := overrun{job: j, since: v.now}
			if since, known := e.memory.Over[j.id]; known && since.After(j.start) {
				o.since = since
			}
			// A job that got past a limit in force, as one that names no GPU model can, never had the room.
			if o.due = o.since.Add(e.Grace); maps.Equal(limits, e.limits[account]) && j.start.After(e.since[account]) && v.now.Sub(j.start) < justStarted {
				o.due = v.now
			}
			all = append(all, o)
		}
		for _, j := range stuck {
			warnings = append(warnings, fmt.Sprintf("job %s keeps account %s over its limits, and cannot be requeued; --slurm-cancel would cancel it", j.id, account))
		}
	}
	return all, warnings
}

// choose picks running jobs, the newest first, until the others are within the limits. It picks only those that hold
// something which is over its limit, and then spares any that the later picks have made needless. stuck are the jobs
// that may not be stopped and hold something that is still over.
func choose(jobs []job, limits tres, cancel bool) (chosen, stuck []job) {
	running, used := wholeJobs(jobs), tres{}
	for _, j := range running {
		used.add(j.tres)
	}
	// over reports whether a job holds something of which the account, with an extra amount, would have too much.
	over := func(j job, extra tres) bool {
		for name, limit := range limits {
			if j.tres[name] > 0 && used[name]+extra[name] > limit {
				return true
			}
		}
		return false
	}
	slices.SortStableFunc(running, func(a, b job) int { return a.start.Compare(b.start) })
	for _, j := range slices.Backward(running) {
		if (j.requeueable || cancel) && over(j, nil) {
			chosen = append(chosen, j)
			for name, amount := range j.tres {
				used[name] -= amount
			}
		}
	}
	for i, j := range slices.Backward(slices.Clone(chosen)) {
		if !over(j, j.tres) {
			used.add(j.tres)
			chosen = slices.Delete(chosen, i, i+1)
		}
	}
	for _, j := range running {
		if !j.requeueable && !cancel && over(j, nil) {
			stuck = append(stuck, j)
		}
	}
	return chosen, stuck
}

// wholeJobs returns the running jobs, each heterogeneous one as its leader with all that its components hold.
func wholeJobs(jobs []job) (running []job) {
	leaders := map[string]tres{}
	for _, j := range jobs {
		switch {
		case !j.running():
		case j.leader == "":
			running = append(running, j)
		case j.leader == j.id: // which comes before its components
			j.tres = maps.Clone(j.tres)
			running, leaders[j.id] = append(running, j), j.tres
		case leaders[j.leader] != nil:
			leaders[j.leader].add(j.tres)
		}
	}
	return running
}

// stopOverruns starts the grace time of each job that is newly over, and stops those whose time is up.
func (e *enforcer) stopOverruns(ctx context.Context, v view) error {
	overruns, warnings := e.overruns(v)
	e.stuck.Set(e.Log, warnings)
	next := recollection{Over: map[string]time.Time{}, Excluded: e.memory.Excluded}
	var errs []error
	for _, o := range overruns {
		switch noted := e.memory.Over[o.id]; {
		case !v.now.Before(o.due):
			err := e.stop(ctx, o.job)
			if errs = append(errs, err); err == nil {
				continue
			}
		case e.Previews("in %s: %s", o.due.Sub(v.now).Round(time.Second), strings.Join(stopCommand(o.job), " ")):
		case !o.since.Equal(noted):
			e.Log.Info("a job is over its account's limits", "job", o.id, "account", o.account, "grace", e.Grace)
			o.since = time.Now()
		}
		next.Over[o.id] = o.since
	}
	return errors.Join(append(errs, e.remember(next))...)
}

func stopCommand(j job) []string {
	if j.requeueable {
		return []string{"scontrol", "requeue", j.id}
	}
	return []string{"scancel", j.id}
}

func (e *enforcer) stop(ctx context.Context, j job) error {
	command := stopCommand(j)
	defer e.queue.forget()
	if err := e.change(ctx, command[0], command[1:]...); err != nil || e.Preview != nil {
		return err
	}
	done := "cancelled"
	if j.requeueable {
		done = "requeued"
	}
	delete(e.steered, j.id)
	e.Monitor.Count("job_"+done, 1)
	e.Log.Info(done+" a job", "job", j.id, "account", j.account, "held", j.tres.String(), "ran", time.Since(j.start).Round(time.Second))
	return nil
}
