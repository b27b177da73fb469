package frames

import (
	"cmp"
	"slices"

	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

// A new sender is expected on every universe of a group for this many frames.
const settling = 3

// sender is one sender's traffic for one group.
type sender struct {
	source   universe.Source
	parts    []*part // by universe
	guest    *part   // on the master's universe, if that is a guest of the group; else nil
	expected int     // parts that are not resting
	bypassed int     // those of them whose sync a merge overrides
	frames   int     // ended so far, up to settling
	usesZero bool    // as a sequence number

	habit  habit.Habit
	record record
	frame  frame
	cut    cut
	twin   twinning
}

// part is one sender's stream on one of a group's universes.
type part struct {
	tally
	attendance
	rank   int // among the sender's expected parts, from 0
	stream universe.Stream
	inlet  *inlet
	sender *sender

	from, to int  // bound the slots written in its latest frame
	reach    int  // the first slot that it has ever written
	arrived  bool // those slots are all that is expected of it

	role     role // of the packet that is arriving
	held     bool // it is to be released when the frame ends
	bypassed bool
}

// overlaps reports whether a packet writes slots that the part has written in its latest frame.
func (p *part) overlaps(a *universe.Arrival) bool { return a.From < p.to && a.To > p.from }

// has reports whether a part has arrived in the open frame.
func (s *sender) has(p *part) bool { return p.arrived && p.frame == s.frame.number }

// holds reports whether a packet waits for the end of its frame, and not for a sync.
// While a merge bypasses the sync on one universe, the sender's frames take in all of them.
func (s *sender) holds(p *part, a *universe.Arrival) bool {
	if p.bypassed != a.Bypassed {
		p.bypassed = a.Bypassed
		s.recount()
	}
	return !a.Synced || s.bypassed > 0 || s.frame.overdue
}

func (s *sender) add(p *part) {
	p.sender, p.frame, p.reach = s, s.frame.number-1, universe.Slots
	s.parts = append(s.parts, p)
	slices.SortFunc(s.parts, func(a, b *part) int { return cmp.Compare(a.inlet.universe.ID(), b.inlet.universe.ID()) })
	s.recount()
}

// drop forgets a part, and the frames that it was missing from.
func (s *sender) drop(p *part) {
	s.parts = slices.DeleteFunc(s.parts, func(other *part) bool { return other == p })
	if s.guest == p {
		s.guest = nil
	}
	s.record = record{}
	s.recount()
}

// recount follows a change of the sender's parts.
func (s *sender) recount() {
	s.expected, s.bypassed, s.frame.arrived = 0, 0, 0
	for _, p := range s.parts {
		if p.resting {
			continue
		}
		p.rank = s.expected
		if s.expected++; p.bypassed {
			s.bypassed++
		}
		if s.has(p) {
			s.frame.arrived++
		}
	}
}
