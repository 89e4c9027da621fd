package trace

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

const gib = 1024

// kind is a class of machines or of tasks, with its frequency in a hundred.
type kind struct {
	percent uint64
	amounts []uint64
}

var machineKinds = []kind{
	{14, []uint64{48_000, 192 * gib, 0}},
	{8, []uint64{128_000, 512 * gib, 0}},
	{6, []uint64{12_000, 64 * gib, 1000}},
	{20, []uint64{64_000, 256 * gib, 2000}},
	{17, []uint64{48_000, 384 * gib, 4000}},
	{27, []uint64{112_000, 512 * gib, 8000}},
	{8, []uint64{192_000, 1024 * gib, 8000}},
}

// A task's CPU and memory each vary from half to one and a half times its kind's.
var taskKinds = []kind{
	{16, []uint64{14_000, 48 * gib, 0}},
	{14, []uint64{3_000, 12 * gib, 250}},
	{18, []uint64{6_000, 24 * gib, 500}},
	{40, []uint64{11_000, 44 * gib, 1000}},
	{6, []uint64{20_000, 80 * gib, 2000}},
	{3, []uint64{36_000, 160 * gib, 4000}},
	{3, []uint64{72_000, 320 * gib, 8000}},
}

// Synthetic makes up a GPU cluster that needs no files. Nearly all its shapes
// are distinct, and together they ask for about as many GPUs as there are, or
// for one task each if that is more.
func Synthetic(seed uint64, offers, shapes int) Trace {
	rng := rand.New(rand.NewPCG(seed, 1))
	t := Trace{Offers: make([]Offer, offers), Shapes: make([]Shape, shapes)}
	for i := range t.Offers {
		t.Offers[i] = Offer{Name: fmt.Sprintf("node-%05d", i), Capacity: draw(rng, machineKinds)}
	}
	for i := range t.Shapes {
		task := draw(rng, taskKinds)
		task[CPU] = task[CPU]/2 + rng.Uint64N(task[CPU])
		task[Memory] = task[Memory]/2 + rng.Uint64N(task[Memory])
		// Cubing makes a few shapes common and most rare, as in the real trace.
		popularity := rng.Uint64N(100)
		count := popularity * popularity * popularity * uint64(offers) / (60_000 * uint64(shapes))
		t.Shapes[i] = Shape{Task: task, Count: 1 + count}
	}
	return t
}

func draw(rng *rand.Rand, kinds []kind) []uint64 {
	n := rng.Uint64N(100)
	for n >= kinds[0].percent {
		n, kinds = n-kinds[0].percent, kinds[1:]
	}
	return slices.Clone(kinds[0].amounts)
}
