package hierarchy

import "slices"

// everything is room that only limits narrow. The root's limit is the capacity.
func everything() *amounts { return (*amounts)(slices.Repeat([]uint64{NoLimit}, maxResources)) }

// fill follows the rule until no claim is live, under the caps, limits and head
// starts that the ledger has.
func (l *ledger) fill() {
	l.reopen(root)
	l.witness = [maxResources]int32{}
	room := everything()
	for {
		live, uses := l.prune(root, room)
		if live == 0 || !l.mayContinue() {
			return
		}
		l.count(uses)
		l.order(root)
		for len(l.nodes[root].queue) > 0 && l.mayContinue() {
			if claim, _ := l.serve(root, room); claim != none && !l.stillCounted() {
				break
			}
		}
	}
}

// count measures shares on the given resources from now on.
func (l *ledger) count(uses resourceSet) {
	if uses != l.counted && l.lastCounted != nil {
		l.eachOpenClaim(root, func(claim int32) { l.lastCounted[claim] = uses })
	}
	l.counted = uses
}

func (l *ledger) eachOpenClaim(v int32, visit func(claim int32)) {
	l.work -= visitCost + int64(len(l.nodes[v].open))
	for _, kid := range l.nodes[v].open {
		if l.branches[v].member {
			visit(kid)
		} else {
			l.eachOpenClaim(kid, visit)
		}
	}
}

// stillCounted reports whether some live claim uses each counted resource. A claim
// that is not live never is again in this fill, so each is passed only once.
func (l *ledger) stillCounted() bool {
	for missing := l.counted; missing != 0; {
		r := missing.first()
		claim := l.witness[r]
		for ; int(claim) < len(l.leaves); claim++ {
			if l.work--; l.leaves[claim].uses.has(r) && l.live(claim) {
				break
			}
		}
		if l.witness[r] = claim; int(claim) == len(l.leaves) {
			return false
		}
		missing &^= l.leaves[claim].uses
	}
	return true
}

// none stands for no claim.
const none = -1

// serve goes down from a branch to the claim whose turn it is, and returns it and
// the tasks that it got. If they do not fit, it drops the claim and returns none.
// Dropping a claim this late changes no share, and so nothing in the order.
func (l *ledger) serve(v int32, room *amounts) (claim int32, tasks uint64) {
	var scratch amounts
	n := &l.nodes[v]
	room = n.within(room, &scratch)
	l.visit(2)
	kid, keep := n.queue[0].kid, false
	switch {
	case !l.branches[v].member:
		claim, tasks = l.serve(kid, room)
		keep = len(l.nodes[kid].queue) > 0
	case l.fits(kid, room):
		claim, tasks = kid, l.leaves[kid].grant(l.tasks[kid])
		l.tasks[kid] += tasks
		keep = l.tasks[kid] < l.caps[kid]
	default:
		claim = none
	}
	l.requeue(v, keep)
	if claim != none {
		addTasks(n.held, l.leaves[claim].task, tasks)
		l.measure(v)
	}
	return claim, tasks
}
