package slurm

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Slurm holds a job that names no GPU model only to the limit on all GPUs, and lets nobody add a model to its request.
// So such a job is steered while it waits: it is told to keep off the nodes of models on which its tenant has no room.

// mostDetours bounds the jobs steered at one look, so that a flood of them does not hold up the limits.
const mostDetours = 100

// A detour is the nodes that a waiting job has to keep off.
type detour struct {
	id, family string
	nodes      string
}

// detours returns those that differ from what the jobs were last told.
func (e *enforcer) detours(v view) (due []detour) {
	for _, account := range sortedKeys(v.jobs) {
		overwritten := map[string]bool{}
		for _, d := range route(v, account) {
			told, known := e.steered[d.id]
			_, touched := e.memory.Excluded[d.family]
			if overwritten[d.family] || (known && told != d.nodes) || (!known && (touched || d.nodes != "")) {
				due = append(due, d)
				overwritten[d.family] = overwritten[d.family] || d.id == d.family
			}
		}
	}
	return due[:min(len(due), mostDetours)]
}

// route gives the room on each model to a tenant's jobs in the order of their submission. A job that may go to several
// models takes room on each until it starts. An array's own detour comes before those of its tasks, which it overwrites.
func route(v view, account string) (detours []detour) {
	limits := v.limits[account]
	if limits[gpu] == 0 {
		return nil // no job with GPUs can start
	}
	r := newRouter(v.settings, limits)
	for _, j := range v.jobs[account] {
		if j.running() {
			r.take(j.tres.models(), j.tres[gpu])
		}
	}
	var tasks []detour
	for _, j := range v.jobs[account] {
		if !j.pending() || j.leader != "" {
			continue
		}
		if !j.anyModel {
			if models := j.tres.models(); j.waiting(v.now) && len(models) == 1 && r.room[models[0]] >= j.tres[gpu] {
				r.take(models, j.tres[gpu])
			}
			continue
		}
		var models []string
		if j.indexes == nil && j.waiting(v.now) {
			models = r.admit(j)
		}
		if d := (detour{j.id, j.family, r.avoiding(models)}); j.id == j.family {
			detours = append(detours, d)
		} else {
			tasks = append(tasks, d)
		}
		for i := 0; i < len(j.indexes) && j.waiting(v.now); i++ {
			if models = r.admit(j); len(models) == 0 {
				break
			}
			tasks = append(tasks, detour{j.task(j.indexes[i]), j.family, r.avoiding(models)})
		}
	}
	return append(detours, tasks...)
}

// A router shares out one tenant's room on the models that need guarding.
type router struct {
	settings settings
	// room has an entry for each model of which the limit on all GPUs would let the tenant take too many.
	room map[string]uint64
}

func newRouter(s settings, limits tres) router {
	r := router{settings: s, room: map[string]uint64{}}
	for model, count := range s.gpus() {
		if limit, limited := limits[typed+model]; limited && limit < min(count, limits[gpu]) {
			r.room[model] = limit
		}
	}
	return r
}

func (r router) take(models []string, gpus uint64) {
	for _, model := range models {
		if room, guarded := r.room[model]; guarded {
			r.room[model] = room - min(room, gpus)
		}
	}
}

// admit returns the guarded models that a job may use: those in its partitions with room for it, or if none has that
// much alone, all that have some.
func (r router) admit(j job) []string {
	var enough, some []string
	var total uint64
	for _, model := range sortedKeys(r.room) {
		if r.room[model] == 0 || !r.reaches(j, model) {
			continue
		}
		if some, total = append(some, model), total+r.room[model]; r.room[model] >= j.tres[gpu] {
			enough = append(enough, model)
		}
	}
	if len(enough) == 0 && j.tres[nodeCount] > 1 && total+r.unguarded() >= j.tres[gpu] {
		enough = some
	}
	r.take(enough, j.tres[gpu])
	return enough
}

// unguarded counts the GPUs of the other models.
func (r router) unguarded() (total uint64) {
	for model, count := range r.settings.gpus() {
		if _, guarded := r.room[model]; !guarded {
			total += count
		}
	}
	return total
}

func (r router) reaches(j job, model string) bool {
	for _, n := range r.settings.nodes {
		if n.gpus[model] > 0 && slices.ContainsFunc(n.partitions, func(p string) bool { return slices.Contains(j.partitions, p) }) {
			return true
		}
	}
	return false
}

// avoiding lists the nodes whose GPUs are all of guarded models other than those given.
func (r router) avoiding(models []string) string {
	var names []string
	for name, n := range r.settings.nodes {
		usable := len(n.gpus) == 0 || !slurmName.MatchString(name)
		for model := range n.gpus {
			_, guarded := r.room[model]
			usable = usable || !guarded || slices.Contains(models, model)
		}
		if !usable {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, ",")
}

func (e *enforcer) steer(ctx context.Context, v view) error {
	due := e.detours(v)
	if err := e.noteExclusions(ctx, v, due); err != nil {
		return err
	}
	waiting := map[string]string{}
	for _, jobs := range v.jobs {
		for _, j := range jobs {
			if told, known := e.steered[j.id]; known && j.pending() {
				waiting[j.id] = told
			}
		}
	}
	e.steered = waiting

	for _, d := range due {
		nodes := strings.Trim(e.memory.Excluded[d.family]+","+d.nodes, ",")
		// A refusal holds up nothing: if the job then starts over a limit, it is stopped like any other. Slurm also
		// reports one for each task of an array that runs already, while it does steer the rest.
		switch err := e.change(ctx, "scontrol", "update", "JobId="+d.id, "ExcNodeList="+nodes); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !notWaiting.MatchString(err.Error()):
			e.Log.Warn("could not steer a job that names no GPU model", "job", d.id, "error", err)
		case e.Preview == nil:
			e.Monitor.Count("job_steered", 1)
			e.Log.Info("steered a job that names no GPU model", "job", d.id, "keeps_off", nodes)
		}
		e.steered[d.id] = d.nodes
		e.queue.forget()
	}
	return nil
}

var (
	nodeList   = regexp.MustCompile(`^[\w.,\[\]-]*$`)
	notWaiting = regexp.MustCompile(`no longer pending|already finished`)
)

// noteExclusions saves the nodes that the users themselves excluded, before a detour first overwrites them.
func (e *enforcer) noteExclusions(ctx context.Context, v view, due []detour) error {
	next := recollection{Over: e.memory.Over, Excluded: map[string]string{}}
	for _, jobs := range v.jobs {
		for _, j := range jobs {
			if nodes, noted := e.memory.Excluded[j.family]; noted {
				next.Excluded[j.family] = nodes
			}
		}
	}
	fresh := map[string]string{}
	for _, d := range due {
		if _, noted := next.Excluded[d.family]; !noted {
			fresh[d.family] = ""
		}
	}
	if len(fresh) > 0 {
		rows, err := table(ctx, "|", 2, "squeue", "--all", "--local", "--noheader", "--jobs="+strings.Join(sortedKeys(fresh), ","), "--format=%F|%x")
		if err != nil {
			return fmt.Errorf("read the nodes that jobs exclude: %w", err)
		}
		for _, row := range rows {
			if nodeList.MatchString(row[1]) {
				fresh[row[0]] = row[1]
			}
		}
	}
	maps.Copy(next.Excluded, fresh)
	return e.remember(next)
}
