package slurm

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A job is a record of the queue: one job, or the tasks of an array that Slurm has not yet told apart.
type job struct {
	// id is as scontrol takes it: 12, or 12_3 for a task of an array. family is the 12.
	id, family string
	// indexes is set for many tasks of an array, and throttle if only so many of them may run at once.
	indexes  []uint64
	throttle uint64
	// leader is set for a component of a heterogeneous job.
	leader string

	account, state, reason string
	partitions             []string
	start, eligible        time.Time
	held, restarted        bool
	requeueable            bool
	// tres is what it holds, or while it waits what it asks for.
	tres tres
	// anyModel says that it asked for GPUs without naming a model.
	anyModel bool
}

// The fields asked of squeue. None is text that a user chooses freely, so none holds a tab or ends a line.
var jobFields = []string{
	"ArrayJobID", "ArrayTaskID", "HetJobID", "Account", "State", "Partition", "StartTime", "EligibleTime", "PriorityLong",
	"RestartCnt", "Requeue", "BatchFlag", "tres-alloc", "tres-per-job", "tres-per-node", "tres-per-socket", "tres-per-task", "Reason",
}

func readQueue(ctx context.Context) ([]job, error) {
	rows, err := table(ctx, "\t", len(jobFields), "squeue", "--all", "--local", "--noheader", "--noconvert", "--Format="+strings.Join(jobFields, ":\t,")+":")
	if err != nil {
		return nil, err
	}
	jobs := make([]job, len(rows))
	for i, row := range rows {
		if jobs[i], err = parseJob(row); err != nil {
			return nil, fmt.Errorf("squeue: %w", err)
		}
	}
	slices.SortFunc(jobs, compareIDs)
	return jobs, nil
}

// gpuRequest finds gres:gpu:a100:2 and gres/gpu=2, and captures the model if there is one.
var gpuRequest = regexp.MustCompile(`(?:^|[,:/])gpu(?::([^,:=]*[^,:=\d][^,:=]*|\d+[:=]))?(?:[:=]?\d+)?(?:,|$)`)

func parseJob(row []string) (j job, err error) {
	field := func(name string) string { return row[slices.Index(jobFields, name)] }
	j = job{
		family: field("ArrayJobID"), account: field("Account"), state: field("State"), reason: field("Reason"),
		partitions: strings.Split(field("Partition"), ","),
		start:      moment(field("StartTime")), eligible: moment(field("EligibleTime")),
		held: field("PriorityLong") == "0", restarted: number(field("RestartCnt")) > 0,
		requeueable: field("Requeue") == "1" && number(field("BatchFlag")) > 0,
	}
	if j.id = j.family; number(j.family) == 0 {
		return j, fmt.Errorf("%.80q is no job's number", j.family)
	}
	if number(field("HetJobID")) > 0 {
		j.leader = field("HetJobID")
	}
	if index := field("ArrayTaskID"); index != "N/A" {
		if j.indexes, j.throttle, err = parseIndexes(index); err != nil {
			return j, err
		}
		if len(j.indexes) == 1 {
			j.id, j.indexes = j.task(j.indexes[0]), nil
		}
	}
	if j.tres, err = parseTRES(field("tres-alloc")); err != nil {
		return j, err
	}
	// A running job's TRES has the model that it got, so only the request tells whether it named one.
	request := strings.Join([]string{field("tres-per-job"), field("tres-per-node"), field("tres-per-socket"), field("tres-per-task")}, ",")
	match := gpuRequest.FindStringSubmatch(request)
	j.anyModel = j.tres[gpu] > 0 && (match == nil || match[1] == "")
	return j, nil
}

// parseIndexes reads 1-9:2,12%4.
func parseIndexes(text string) (indexes []uint64, throttle uint64, err error) {
	const mostIndexes = 4_000_001 // Slurm's own bound
	ranges, limit, _ := strings.Cut(text, "%")
	for part := range strings.SplitSeq(ranges, ",") {
		span, step, _ := strings.Cut(part, ":")
		from, to, _ := strings.Cut(span, "-")
		first, err := strconv.ParseUint(from, 10, 32)
		last := max(first, number(to))
		if err != nil || last > mostIndexes {
			return nil, 0, fmt.Errorf("cannot read the indexes %.80q", text)
		}
		for index := first; index <= last; index += max(number(step), 1) {
			indexes = append(indexes, index)
		}
	}
	return indexes, number(limit), nil
}

func (j job) task(index uint64) string { return fmt.Sprintf("%s_%d", j.family, index) }

// running reports whether the job counts against its account's limits.
func (j job) running() bool {
	return j.state == "RUNNING" || j.state == "CONFIGURING" || j.state == "SUSPENDED" || j.state == "STOPPED"
}

func (j job) pending() bool { return j.state == "PENDING" }

// waiting reports whether the job lacks nothing but room. Slurm puts off a requeued job for two minutes, in which its
// share must not go away, and holds one that has been steered off every node.
func (j job) waiting(now time.Time) bool {
	switch {
	case !j.pending():
		return false
	case j.reason == "BadConstraints":
		return j.anyModel
	case j.held || strings.HasPrefix(j.reason, "Dependency"):
		return false
	default:
		return j.restarted || !j.eligible.After(now)
	}
}

// compareIDs orders jobs as they were submitted.
func compareIDs(a, b job) int {
	index := func(j job) uint64 {
		if _, index, is := strings.Cut(j.id, "_"); is {
			return number(index)
		}
		return most
	}
	return cmp.Or(cmp.Compare(number(a.family), number(b.family)), cmp.Compare(index(a), index(b)))
}

// number returns 0 for what is none, such as N/A.
func number(text string) uint64 {
	n, _ := strconv.ParseUint(text, 10, 63)
	return n
}

func moment(seconds string) time.Time { return time.Unix(int64(number(seconds)), 0) }

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
