package hierarchy

// everything is room that only limits narrow. The root's limit is the capacity.
func everything() (room amounts) {
	for r := range room {
		room[r] = NoLimit
	}
	return room
}

// fill follows the rule until no claim is live, under the caps, limits and head
// starts that the ledger has.
func (l *ledger) fill() {
	l.reopen(root)
	l.witness = [maxResources]int32{}
	l.fillUnder(root)
}

// fillUnder jumps as far as no claim drops out, serves singly for a while, and
// repeats. Under any branch but the root, the counted resources stay as they are.
func (l *ledger) fillUnder(v int32) {
	room := everything()
	for jump := true; ; jump = !jump {
		live, uses := l.prune(v, &room)
		if live == 0 || !l.mayContinue() {
			return
		}
		if v == root {
			l.count(uses)
		}
		if jump {
			l.jump(v)
		} else {
			l.order(v)
			l.serveSome(v, &room, fewGrants+live/4)
		}
	}
}

// fewGrants is the number of grants that cost less singly than any jump.
const fewGrants = 8

// serveSome serves up to n claims, but stops if the counted resources must change.
func (l *ledger) serveSome(v int32, room *amounts, n int) {
	for ; n > 0 && len(l.nodes[v].queue) > 0 && l.work >= 0; n-- {
		if claim, _ := l.serve(v, room); claim != none && v == root && !l.stillCounted() {
			return
		}
	}
}

// count measures shares on the given resources from now on.
func (l *ledger) count(uses resourceSet) {
	if uses != l.counted && l.lastCounted != nil {
		l.eachOpen(root, func(v int32) {
			if l.branches[v].member {
				for _, claim := range l.nodes[v].open {
					l.lastCounted[claim] = uses
				}
			}
		})
	}
	l.counted = uses
}

// eachOpen visits a branch and all that are open under it.
func (l *ledger) eachOpen(v int32, visit func(branch int32)) {
	l.work -= visitCost + int64(len(l.nodes[v].open))
	if visit(v); !l.branches[v].member {
		for _, kid := range l.nodes[v].open {
			l.eachOpen(kid, visit)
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
// Dropping a claim this late changes no share, and so nothing in the order. With
// no room given, only caps hold.
func (l *ledger) serve(v int32, room *amounts) (claim int32, tasks uint64) {
	var scratch amounts
	n := &l.nodes[v]
	room = n.within(room, &scratch)
	l.visit(2)
	kid, keep := n.queue[0].kid, false
	switch {
	case !l.branches[v].member:
		claim, tasks = l.serve(kid, room)
		if keep = len(l.nodes[kid].queue) > 0; keep && claim != none {
			l.measure(kid)
		}
	case l.fits(kid, room):
		claim, tasks = kid, l.leaves[kid].grant(l.tasks[kid])
		l.tasks[kid] += tasks
		keep = l.tasks[kid] < l.caps[kid]
	default:
		claim = none
	}
	if claim != none {
		addTasks(n.held, l.leaves[claim].task, tasks)
		n.level, n.last, n.granted = n.queue[0].share, claim, addSaturating(n.granted, tasks)
	}
	l.requeue(v, keep)
	return claim, tasks
}
