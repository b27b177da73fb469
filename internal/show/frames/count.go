package frames

import (
	"time"

	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

const (
	// echo is how soon the same levels must come again to be a copy and not the next frame.
	echo = 5 * time.Millisecond
	// Between other universes, so are those that come within half of the universe's interval, up to longestEcho.
	longestEcho = 50 * time.Millisecond
	// doublingLasts is the packets after a prompt copy for which late ones are expected too.
	doublingLasts = 6
	// After steadyCount steps of one in its sequence numbers, a step of up to longestLoss is read as lost packets.
	steadyCount, longestLoss = 2, 8
)

// frameNumber counts a sender's frames. It may wrap, so only differences mean anything.
type frameNumber int32

// tally counts one universe's packets. Each is of the next frame, unless it is a copy or its number shows a loss.
type tally struct {
	last     habit.Trace
	frame    frameNumber   // of the latest
	counting int           // how steadily the sequence numbers rise by one
	lostOne  bool          // they show that the packet before the latest was lost, not left out
	interval time.Duration // between the last two that were no copies
	doubling int           // falls from doublingLasts
	copyDue  bool          // a packet with the latest's number and levels would be its copy, however late
}

// isCopy reports whether a packet only says again what its universe's last said.
func (s *sender) isCopy(p *part, a *universe.Arrival, now habit.Moment) bool {
	f := &s.frame
	if s.expected < 2 && !f.open() || !p.overlaps(a) {
		p.copyDue, p.interval = false, 2*longestEcho
		return false
	}
	between, sameNumber := s.habit.Since(&p.last), a.Sequence == p.last.Number
	if !sameNumber && p.counting > 0 {
		p.copyDue = true
		return false
	}
	// In a clump a still universe of the next frame comes as soon as a copy, but after all the others.
	since, midLap := now.Sub(p.last.At), sameNumber && between+1 < uint32(s.expected)
	current := p.frame == f.number || p.frame == f.number-1 && !f.open()
	prompt := current && (between == 0 || midLap) && since < echo
	early := midLap && p.role != straggler && since < min(p.interval/2, longestEcho)
	copied := (prompt || early || sameNumber && p.copyDue) && a.Unchanged()
	if !copied {
		p.interval = since
	}
	if p.doubling = max(p.doubling-1, 0); copied && (prompt || midLap) {
		p.doubling = doublingLasts
	}
	p.copyDue = !copied && (p.doubling > 0 || !sameNumber)
	return copied
}

// framesOn is how many frames after its universe's latest packet a new one belongs.
func (s *sender) framesOn(p *part, a *universe.Arrival) frameNumber {
	if s.frame.collects(p.frame) && !p.overlaps(a) {
		return 0 // another piece of the universe
	}
	step := a.Sequence - p.last.Number
	if s.usesZero = s.usesZero || a.Sequence == 0; a.Sequence < p.last.Number && !s.usesZero {
		step-- // some senders go from 255 to 1
	}
	switch {
	case step == 1:
		p.counting = min(p.counting+1, 2*steadyCount)
	case p.counting < steadyCount:
		p.counting = 0
	case a.Numbered:
		if p.counting--; step > 0 && step <= longestLoss {
			return frameNumber(step)
		}
	}
	return 1
}
