package hierarchy

import (
	"cmp"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// lastServed holds, for each resource, the claim that got the last of it, and the
// last claim before that of another member, by their index in the problem.
type lastServed [vector.MaxResources][2]int32

// Rival returns the claim of another member that got the last of the resource for
// want of which this claim stopped. tie reports that the two stood level, so that
// the rival won only by its age. ok is false if the claim stopped for another
// cause, or no other member holds any of the resource.
func (r *Result) Rival(claim int) (rival int, tie, ok bool) {
	l, at, stop := r.ledger, r.ledger.leafOf[claim], r.Stop(claim)
	if stop.Cause != NoRoom || l.leaves[at].most == 0 {
		return 0, false, false
	}
	for _, other := range r.lastServed()[stop.Resource] {
		if other != none && l.leaves[l.leafOf[other]].member != l.leaves[at].member {
			return int(other), r.tied(at, l.leafOf[other]), true
		}
	}
	return 0, false, false
}

func (r *Result) findLastServed() *lastServed {
	l, lines, last := r.ledger, r.lines(), new(lastServed)
	for resource := range last {
		last[resource] = [2]int32{none, none}
	}
	memberOf := func(claim int32) int32 { return l.leaves[l.leafOf[claim]].member }
	later := func(claim, other int32) bool {
		if other == none {
			return true
		}
		a, b := l.leafOf[claim], l.leafOf[other]
		return cmp.Or(lines[a].at(l.tasks[a]).Compare(lines[b].at(l.tasks[b])), cmp.Compare(a, b)) > 0
	}
	for i, at := range l.leafOf {
		claim, f, tasks := int32(i), &l.leaves[at], l.tasks[at]
		for set := f.uses; set != 0 && tasks > 0; set = set.Rest() {
			pair := &last[set.First()]
			otherMember := pair[0] == none || memberOf(pair[0]) != f.member
			switch {
			case later(claim, pair[0]) && otherMember:
				pair[0], pair[1] = claim, pair[0]
			case later(claim, pair[0]):
				pair[0] = claim
			case otherMember && later(claim, pair[1]):
				pair[1] = claim
			}
		}
	}
	return last
}

// tied reports whether, where the paths to two claims part, the next grant of the
// first stands level with the last grant of the rival.
func (r *Result) tied(claim, rival int32) bool {
	l := r.ledger
	ours, theirs := l.parting(l.leaves[claim].member, l.leaves[rival].member)
	next, last := l.leaves[claim].grant(l.tasks[claim]), l.leaves[rival].lastGrant(l.tasks[rival])
	if r.byShareAfter {
		// Between equal shares allocate serves the larger step, whatever its age.
		sameStep := r.flat == nil || r.released.Step(r.flat.claimOf[ours]).Cmp(r.released.Step(r.flat.claimOf[theirs])) == 0
		return sameStep && r.shareWith(ours, claim, next).compare(r.shareWith(theirs, rival, 0)) == 0
	}
	return theirs < ours && r.shareWith(ours, claim, 0).compare(r.shareWith(theirs, rival, -last)) == 0
}

// parting returns the siblings under which two different members are.
func (t *tree) parting(a, b int32) (aboveA, aboveB int32) {
	for ; ; a = t.branches[a].parent {
		for v := b; v != root; v = t.branches[v].parent {
			if t.branches[v].parent == t.branches[a].parent {
				return a, v
			}
		}
	}
}

// shareWith returns a branch's share if a claim under it had more tasks. That
// number wraps around to take tasks away.
func (r *Result) shareWith(v, claim int32, more uint64) fraction {
	l := r.ledger
	largest := fraction{den: wide.Uint128{Lo: 1}}
	for set := r.countedFor(claim); set != 0; set = set.Rest() {
		resource := set.First()
		used := Whole(l.nodes[v].held[resource] + more*l.task(claim)[resource])
		if past := l.branches[v].past; past != nil {
			used = used.Plus(past[resource])
		}
		if share := (fraction{wide.Uint128(used), wide.Mul(l.capacity[resource], l.branches[v].weight)}); share.compare(largest) > 0 {
			largest = share
		}
	}
	return largest
}

// countedFor returns the resources on which shares were measured when a claim was
// last live.
func (r *Result) countedFor(claim int32) vector.Set {
	if r.counted == nil {
		return r.ledger.leaves[claim].uses
	}
	return r.counted[claim] | r.ledger.leaves[claim].uses
}
