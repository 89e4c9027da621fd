package place

import (
	"cmp"
	"slices"
	"sort"
)

const (
	// enoughVictims ends the look at a crowded offer once they make enough room.
	enoughVictims = 32
	// The search for a better offer ends after so many that would do, or sooner if
	// they hold enough guests.
	displaceSample = 32
	enoughGuests   = 256
)

// eviction is a way to start tasks on an offer by stopping others.
type eviction struct {
	offer int
	tasks uint64
	level level // the lowest that makes way
	cost  uint64
}

// displace starts tasks of a claim in place of tasks at level floor and above, on
// an offer where that makes room for at least n; x points to such offers. Of a
// sample, it takes the offer where only the highest levels, up to ceiling, have
// to make way, and of those the cheapest.
func (s *solver) displace(c int, n uint64, x *index, floor, ceiling level) bool {
	if floor > ceiling {
		return false
	}
	var buffer, second vector
	piece := buffer[:s.tasks.width]
	add(piece, s.tasks.row(c), n)
	best, seen, guests, sample := eviction{level: floor}, 0, 0, s.sample(displaceSample)
	for o := range x.holding(piece, s.nextTurn()) {
		room := second.copyOf(s.free.room.row(o))
		if all := s.gather(c, o, floor, room); all {
			x.set(o, room)
		}
		if !fits(piece, room) {
			continue
		}
		if best.level == floor || fits(piece, s.roomAt(&second, o, best.level)) {
			above := sort.Search(int(ceiling-best.level), func(i int) bool {
				return !fits(piece, s.roomAt(&second, o, best.level+level(i)+1))
			})
			if e := s.plan(c, o, best.level+level(above)); seen == 0 || above > 0 || e.cost < best.cost {
				best = e
				s.victims, s.chosen = s.chosen, s.victims
			}
		}
		seen, guests = seen+1, guests+len(s.guests[o])
		if seen == sample || guests >= enoughGuests {
			break
		}
	}
	if seen == 0 {
		return false
	}
	for _, v := range s.chosen {
		s.stop(v.claim, best.offer, v.tasks)
	}
	s.start(c, best.offer, best.tasks)
	return true
}

// gather lists as victims an offer's tasks at level floor and above, and adds them
// to room. It reports whether it looked at every guest.
func (s *solver) gather(c, o int, floor level, room []uint64) (all bool) {
	guests := s.guests[o]
	s.victims = s.victims[:0]
	at := 0
	if len(guests) > enoughVictims {
		at = scatter(s.turn, len(guests))
	}
	for seen := range guests {
		if g := guests[at]; s.tops[g.claim] >= floor {
			if n := len(s.victims); n > 0 && n%enoughVictims == 0 &&
				copies(s.tasks.row(c), room) >= min(s.claims[c].lack(max(floor, full)), s.portion(c, o)) {
				s.work.spend(amountCost * seen)
				return false
			}
			g.tasks = min(g.tasks, s.claims[g.claim].excess(floor))
			add(room, s.tasks.row(g.claim), g.tasks)
			s.victims = append(s.victims, g)
			s.work.spend(3*visitCost + amountCost*len(room))
		}
		if at++; at == len(guests) {
			at = 0
		}
	}
	s.work.spend(callCost + amountCost*len(guests))
	return true
}

// roomAt returns the room on an offer without the victims at level l and above.
func (s *solver) roomAt(buffer *vector, o int, l level) []uint64 {
	room := buffer.copyOf(s.free.room.row(o))
	for _, v := range s.victims {
		if s.tops[v.claim] >= l {
			add(room, s.tasks.row(v.claim), min(v.tasks, s.claims[v.claim].excess(l)))
		}
	}
	s.work.spend((1 + len(s.victims)) * (visitCost + len(room)))
	return room
}

// plan cuts the victims down to those that must stop for a claim to grow on an
// offer, at the expense of level l and above.
func (s *solver) plan(c, o int, l level) eviction {
	var buffer, a, b vector
	task, room := s.tasks.row(c), s.roomAt(&buffer, o, l)
	n := min(s.claims[c].lack(l), s.portion(c, o), copies(task, room))
	s.gauge.direction(a[:len(task)], task)
	s.gauge.direction(b[:len(task)], room)

	for i, v := range s.victims {
		s.victims[i].tasks = min(v.tasks, s.claims[v.claim].excess(l))
	}
	subtract(room, task, n)
	s.reprieve(room)
	var stopped, lost uint64
	for _, v := range s.victims {
		stopped += v.tasks
		lost += s.gauge.value(s.tasks.row(v.claim), v.tasks)
	}
	s.work.spend(3*callCost + 8*amountCost*len(task))

	// Three harms count alike, in 256ths: a task stopped for each one started, as
	// much value lost as gained, and room that points 60 degrees away from the task.
	cost := stopped*256/n + lost/(s.gauge.value(task, n)/256+1) +
		misfit(a[:len(task)], b[:len(task)])>>(2*directionBits-8)
	return eviction{offer: o, tasks: n, level: l, cost: cost}
}

// reprieve strikes from the victims as many tasks as still fit in room: due tasks
// before surplus, and small before large, so that few stop.
func (s *solver) reprieve(room []uint64) {
	s.victims = slices.DeleteFunc(s.victims, func(v guest) bool { return v.tasks == 0 })
	s.work.sort(len(s.victims))
	slices.SortFunc(s.victims, func(a, b guest) int {
		if x, y := s.tops[a.claim] >= full, s.tops[b.claim] >= full; x != y {
			return cmp.Compare(s.tops[a.claim], s.tops[b.claim])
		}
		return s.largerFirst(b.claim, a.claim)
	})
	left := s.victims[:0]
	for _, v := range s.victims {
		task := s.tasks.row(v.claim)
		if fits(task, room) {
			n := min(v.tasks, copies(task, room))
			subtract(room, task, n)
			v.tasks -= n
		}
		if v.tasks > 0 {
			left = append(left, v)
		}
	}
	s.work.spend(len(s.victims) * (visitCost + 3*amountCost*len(room)))
	s.victims = left
}
