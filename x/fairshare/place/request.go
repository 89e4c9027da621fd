package place

import "github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"

// request asks for between least and most tasks of a claim, all on one offer of the given kinds.
type request struct {
	claim       int
	least, most uint64
	kinds       uint64
}

// upTo asks for any number of a claim's tasks up to most, on any kind that it may use.
func (l *layout) upTo(c int, most uint64) request { return request{c, 1, most, l.claims[c].kinds} }

func (r request) on(kinds uint64) request  { return request{r.claim, r.least, r.most, r.kinds & kinds} }
func (r request) atLeast(n uint64) request { return request{r.claim, n, r.most, r.kinds} }

// demand returns the room that an index must show for a request. Of devices it shows the most that one task can have,
// and parts may go on several, so only one part is asked for.
func (l *layout) demand(buffer *scratch, r request) []uint64 {
	need := buffer[:l.tasks.width]
	vector.Add(need, l.tasks.row(r.claim), r.least)
	if l.takesPart(r.claim) {
		need[l.problem.DeviceResource] = l.deviceNeed(r.claim)
	}
	return need
}

// piece returns the fewest tasks that a claim of the given size takes from others in one move. That is one, unless
// tasks are so many that claims could trade them singly almost for ever. Then it is a 32nd of the size or a 16th of an
// average offer, whichever is less, and an eighth of that in a strict problem.
func (l *layout) piece(c int, size uint64) uint64 {
	cl, n := &l.claims[c], size/32
	if n <= 1 || cl.forming() {
		return 1
	}
	n = min(n, vector.Copies(l.tasks.row(c), l.gauge.total)/(16*max(1, l.gauge.offers)))
	if l.problem.Strict {
		n /= 8
	}
	if cl.placed < cl.target {
		return max(1, min(n, cl.target-cl.placed))
	}
	return max(1, min(n, l.growth(c)))
}

// waiter is a claim that wants its next piece, with the rank of that piece's last task.
type waiter struct {
	claim int
	rank  rank
}

func (l *layout) waiter(c int) waiter {
	cl := &l.claims[c]
	return waiter{c, cl.rankAfter(cl.placed + l.piece(c, cl.placed) - 1)}
}

// short returns the claims that are below their targets.
func (l *layout) short() (waiters []waiter) {
	for c := range l.claims {
		if cl := &l.claims[c]; cl.placed < cl.target {
			waiters = append(waiters, l.waiter(c))
		}
	}
	l.work.spend(amountCost*len(l.claims) + 3*visitCost*len(waiters))
	return waiters
}
