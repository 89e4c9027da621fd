package place

// queue is a binary heap that counts its comparisons as work. It is not container/heap, which allocates for each entry,
// and whose number of comparisons could change with the version of Go.
type queue[T any] struct {
	entries []T
	compare func(a, b T) int
	work    *budget
	cost    int // of one comparison
}

func newQueue[T any](work *budget, cost int, compare func(a, b T) int) *queue[T] {
	return &queue[T]{compare: compare, work: work, cost: cost}
}

func (q *queue[T]) empty() bool { return len(q.entries) == 0 }

func (q *queue[T]) push(entry T) {
	q.entries = append(q.entries, entry)
	for i := len(q.entries) - 1; i > 0 && q.lift(i); {
		i = (i - 1) / 2
	}
}

// pop removes the entry that compares lowest.
func (q *queue[T]) pop() T {
	first, n := q.entries[0], len(q.entries)-1
	q.entries[0] = q.entries[n]
	q.entries = q.entries[:n]
	for child := 1; child < n; child = 2*child + 1 {
		if child+1 < n && q.before(child+1, child) {
			child++
		}
		if !q.lift(child) {
			break
		}
	}
	return first
}

// lift swaps an entry with its parent if they are out of order.
func (q *queue[T]) lift(i int) bool {
	parent := (i - 1) / 2
	if !q.before(i, parent) {
		return false
	}
	q.entries[i], q.entries[parent] = q.entries[parent], q.entries[i]
	return true
}

func (q *queue[T]) before(i, j int) bool {
	q.work.spend(q.cost)
	return q.compare(q.entries[i], q.entries[j]) < 0
}
