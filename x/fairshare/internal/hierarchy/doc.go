// Package hierarchy shares a pool among groups and members before their bids,
// and keeps their history. It needs only the standard library, uses no floating
// point and gives the same result on every machine.
//
// # The rule
//
// A claim is live while one more task fits the pool, its cap and every limit
// above it. A node's share is the largest (past + held) / capacity, over the
// resources that some live claim uses, divided by its weight. From the root, go
// down to the child of lowest share that has a live claim, the older on a tie,
// and give that claim one task. Repeat until none is live.
//
// [Solve] has exactly that result, but moves in jumps. Estimates choose where to
// jump to, and bear only on the work that it takes. docs/members.md describes the
// guarantee, the rounding under pdrf and minmax, and the method.
package hierarchy
