package place

// leavers says which tasks may leave their offers: those at rank floor and above, and as
// many of a lease as also allows, unless that is nil.
type leavers struct {
	floor rank
	also  func(h holding, offer int) uint64
}

func (l *layout) leaving(who leavers, h holding, o int) uint64 {
	n := l.outranking(h, who.floor)
	if who.also != nil && n < h.tasks {
		n = max(n, min(h.tasks, who.also(h, o)))
	}
	return n
}

// survey records in x the room that each offer has without the leavers.
func (s *solver) survey(x *index, who leavers) {
	for o := range s.holdings {
		s.roomWithout(x.room.row(o), o, who)
	}
	x.rebuild()
	x.floor = who.floor
}

// correct is survey for one offer.
func (s *solver) correct(x *index, o int, who leavers) {
	var buffer vector
	room := buffer[:s.room.width]
	s.roomWithout(room, o, who)
	x.set(o, room)
}

// roomWithout writes the most that one task could have of an offer without the leavers.
func (s *solver) roomWithout(room []uint64, o int, who leavers) {
	copy(room, s.room.row(o))
	for _, h := range s.holdings[o] {
		if s.tops[h.claim] >= who.floor || who.also != nil {
			add(room, s.tasks.row(h.claim), s.leaving(who, h, o))
			s.work.spend(2*visitCost + amountCost*len(room))
		}
	}
	s.work.spend(2*visitCost + amountCost*len(s.holdings[o]))
	if s.deviceSize != 0 && len(s.seats[o]) > 0 {
		room[s.deviceResource] = min(room[s.deviceResource], s.largestWithout(o, who))
	}
}
