// Package review says in words what a transaction will do, and points out what is valid but may not be meant.
// It asks no node: callers give it what they have read.
package review

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"cosmossdk.io/math"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/node/replica"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/show/view"
	"github.com/fairshare-chain/fairshare/x/fairshare/types"
)

// A Notice is something to know before signing.
type Notice struct {
	// Topic is the same in all notices that differ only in their figures, so that a loader can count them.
	Topic, Text string
}

type notices []Notice

func (n *notices) add(format string, args ...any) {
	*n = append(*n, Notice{Topic: format, Text: fmt.Sprintf(format, args...)})
}

// A loss is a term that an update would remove, and the flag that sets it.
type loss struct {
	lost       bool
	what, flag string
}

// dropped points out the terms that an update removes, which is easy to do by leaving out a flag.
func (n *notices) dropped(of string, losses ...loss) {
	for _, l := range losses {
		if l.lost {
			*n = append(*n, Notice{
				Topic: "drops " + l.flag,
				Text:  fmt.Sprintf("this update of %s drops its %s; give --%s again to keep that", of, l.what, l.flag),
			})
		}
	}
}

// Stops says how many running tasks a change would stop.
func Stops(stops replica.Stops) string {
	tasks := stops.Tasks.String() + " running tasks"
	if stops.Tasks.Equal(math.OneInt()) {
		tasks = "1 running task"
	}
	text := fmt.Sprintf("this would stop %s of %s at the next round", tasks, view.Count(stops.Bids, "bid"))
	if stops.Moved.IsPositive() {
		text += fmt.Sprintf("; of those, %s would start again on other machines", stops.Moved)
	}
	return text
}

// NextRound says when a pool next shares out its machines.
func NextRound(pool types.Pool, now time.Time) string {
	if pool.Status != types.POOL_STATUS_ACTIVE || pool.NextRoundAt == nil {
		return "none, as the pool is " + view.Status(pool)
	}
	if wait := pool.NextRoundAt.Sub(now).Round(time.Second); wait > 0 {
		return fmt.Sprintf("in %s, at %s", roughly(wait), view.Time(pool.NextRoundAt))
	}
	return "now"
}

// roughly writes a length of time without the parts that are small beside it.
func roughly(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d >= 3*day:
		return view.Duration(d.Truncate(day))
	case d >= time.Hour:
		return view.Duration(d.Truncate(time.Minute))
	default:
		return view.Duration(d)
	}
}

// and joins words as a sentence lists them: a, b and c.
func and(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func amountOf(amounts []types.Amount, resource string) uint64 {
	if i := slices.IndexFunc(amounts, func(a types.Amount) bool { return a.Resource == resource }); i >= 0 {
		return amounts[i].Amount
	}
	return 0
}

// isGPU reports whether a resource's name says that it is GPUs: gpu, nvidia.com/gpu, gpu-a100.
func isGPU(resource string) bool {
	words := strings.FieldsFunc(strings.ToLower(resource), func(c rune) bool { return strings.ContainsRune("/._-", c) })
	return (slices.Contains(words, "gpu") || slices.Contains(words, "gpus")) && !view.Resource(types.Pool{}, resource).InBytes()
}
