package hierarchy

import (
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/vector"
	"github.com/fairshare-chain/fairshare/x/fairshare/internal/wide"
)

// everything is room that only limits narrow. The root's limit is the capacity.
func everything() (room vector.Amounts) {
	for r := range room {
		room[r] = NoLimit
	}
	return room
}

// fill follows the rule until no claim is live, under the caps, limits and head
// starts that the ledger has. It makes so many grants singly before it jumps.
func (l *ledger) fill(patience int) { l.fillUnder(root, l.begin(), patience) }

// begin starts a fill, and returns the number of live claims.
func (l *ledger) begin() (live int) {
	if l.exhausted() {
		return 0
	}
	l.reopen(root)
	l.witness = [vector.MaxResources]int32{}
	return l.refresh(root)
}

// fillUnder serves singly, and jumps whenever that has gone on for long without a
// break. Under any branch but the root,
// the counted resources stay as they are.
func (l *ledger) fillUnder(v int32, live, patience int) {
	for ; live > 0 && l.mayContinue(); live = l.refresh(v) {
		if patience > 0 {
			l.order(v)
			patience -= l.serveSome(v, live, patience)
			continue
		}
		// A short jump was not worth its work, so the next one waits for longer.
		before := l.work
		l.jump(v)
		patience = fewGrants + live/16
		if worth := uint64(before-l.work) / serveCost; l.nodes[v].granted < worth {
			patience += int(worth)
		}
	}
}

// fewGrants is the number of grants that cost less singly than any jump.
const fewGrants = 8

// refresh closes what is no longer live under a branch, and returns the number of
// claims that still are.
func (l *ledger) refresh(v int32) (live int) {
	if v == root && l.exhausted() {
		return 0
	}
	room := everything()
	live, uses := l.prune(v, &room)
	if v == root && live > 0 {
		l.count(uses)
	}
	return live
}

// exhausted reports whether the pool has too little of some resource for any task,
// which spares a look at every claim.
func (l *ledger) exhausted() bool {
	for r, held := range l.nodes[root].held {
		if l.capacity[r]-held < l.smallest[r] {
			return true
		}
	}
	return false
}

// serveSome makes up to so many grants, and returns how many. It stops early if the
// counted resources must change, or if so many of the claims that were live no
// longer are that pruning is cheaper.
func (l *ledger) serveSome(v int32, live, grants int) (made int) {
	room := everything()
	for missed := 0; made < grants && missed < fewGrants+live/256 && len(l.nodes[v].queue) > 0 && l.work >= 0; {
		if claim, _ := l.serve(v, &room); claim == none {
			missed++
		} else if made, missed = made+1, 0; v == root && (l.exhausted() || !l.stillCounted()) {
			break
		}
	}
	return made
}

// count measures shares on the given resources from now on.
func (l *ledger) count(uses vector.Set) {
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
		r := missing.First()
		claim := l.witness[r]
		for ; int(claim) < len(l.leaves); claim++ {
			if l.work--; l.leaves[claim].uses.Has(r) && l.live(claim) {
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
func (l *ledger) serve(v int32, room *vector.Amounts) (claim int32, tasks uint64) {
	var scratch vector.Amounts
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
	case room == nil || l.fits(kid, room, l.leaves[kid].uses):
		claim, tasks = kid, l.leaves[kid].grant(l.tasks[kid])
		l.tasks[kid] += tasks
		keep = l.tasks[kid] < l.caps[kid]
	default:
		claim = none
	}
	if claim != none {
		vector.AddSaturating(n.held, l.task(claim), tasks)
		n.level, n.last, n.granted = n.queue[0].share, claim, wide.AddSaturating(n.granted, tasks)
	}
	l.requeue(v, keep)
	return claim, tasks
}
