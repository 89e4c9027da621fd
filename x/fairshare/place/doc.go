// Package place decides on which offer, and on which device, each task runs. A policy has given each claim (a bid) a
// target from the pool's total capacity, but a task must fit one offer, so not every target can be met.
//
// Tasks within their claim's target are due, and any beyond it are surplus. Every task has a rank, and the lower rank
// wins a conflict: due tasks come before surplus, and within each the lower share comes first.
//
// # A round
//
//  1. The editor resumes the last round's leases, as far as they still keep to capacities and terms.
//  2. The packer starts missing due tasks in free room. Before that, the evictor completes or stops gangs that have
//     too few tasks, and after it, stops surplus that passes a ceiling.
//  3. The sweeper serves the claims that are still short, from the lowest rank up. Each gets free room if there is
//     any. If not, the evictor stops tasks that it outranks, and failing that the mover moves tasks out of its way.
//  4. The packer hands out the room that is left as surplus, and the sweeper lets claims take over surplus that they
//     outrank. Steps 3 and 4 repeat until neither changes anything.
//  5. The reporter lists the leases, and finds out why claims got no more.
//
// Each move gains a task and loses only tasks of higher ranks, so the repetition ends. Whether a move is possible
// depends only on the problem and the leases, so a result that is fed back comes out unchanged.
//
// All these parts read one layout, and look for room in it through the finder. Only the editor changes it, and stops
// no task without the consent of the gate, layout.mayStop.
//
// # Work
//
// There is no floating point, and work is counted instead of timed, so every machine gets the same result. As the work
// runs out, moves compare fewer offers, and then the round ends as it stands. Adding, removing or moving a call that
// counts work can therefore change leases, which is a change of consensus.
package place
