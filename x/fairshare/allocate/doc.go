// Package allocate shares a pool of resources among claims by Dominant
// Resource Fairness, in time that does not grow with the number of tasks. It
// needs only the standard library, uses no floating point and gives the same
// result on every machine.
//
// # Definitions
//
// A claim's weight on a resource, over the sum of all weights on it, is its
// fraction of that resource. Its step is the most of any such fraction that
// one task takes, and its share is its tasks times its step. A claim whose
// single task exceeds the capacity is set aside and counts in no sum.
//
// The divisible solution raises a level from zero, and every growing claim
// holds level/step tasks. A claim stops at its cap, or when a resource that it
// uses runs out; that resource is then contested. What a claim ends with is its
// entitlement. A [Policy] says how to reach whole tasks.
//
// # Accuracy
//
// Every order and every jump of the fill is exact. Only the levels of the
// divisible solution are rounded: each is held between bounds less than 2^-194
// of its value apart. So a tie or a whole number, in an entitlement or a
// charge, comes out exactly, and a value is misjudged only if it lies within
// 2^-64 of such a boundary without being on it. The result always fits.
package allocate
