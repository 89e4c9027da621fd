// Package hierarchy shares a pool among groups and members before their bids,
// and keeps their history. It needs only the standard library.
package hierarchy

// Past is an amount of a resource times a number of turns: a number of 128 bits,
// of which 32 come after the point.
type Past struct{ Hi, Lo uint64 }
