package kinds

// A turn is a claim's place in line for some tasks.
type turn struct {
	share, step uint64 // keys
	tasks       uint64
	claim       int32
}

// before orders as allocate does: by share, then larger step, then older claim.
func (a *turn) before(b *turn) bool {
	if a.share != b.share {
		return a.share < b.share
	}
	if a.step != b.step {
		return a.step > b.step
	}
	return a.claim < b.claim
}

// queue is a binary heap. Unlike container/heap it does not allocate for each turn.
type queue []turn

func (q *queue) push(t turn) {
	*q = append(*q, t)
	q.raise(len(*q)-1, t)
}

// pop sinks the hole at the top to a leaf, which takes one comparison a level, and
// raises the last turn from there.
func (q *queue) pop() turn {
	heap := *q
	first, last := heap[0], heap[len(heap)-1]
	heap = heap[:len(heap)-1]
	hole := 0
	for child := 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) && heap[child+1].before(&heap[child]) {
			child++
		}
		heap[hole], hole = heap[child], child
	}
	if *q = heap; len(heap) > 0 {
		q.raise(hole, last)
	}
	return first
}

func (q *queue) raise(hole int, t turn) {
	heap := *q
	for parent := (hole - 1) / 2; hole > 0 && t.before(&heap[parent]); parent = (hole - 1) / 2 {
		heap[hole], hole = heap[parent], parent
	}
	heap[hole] = t
}
