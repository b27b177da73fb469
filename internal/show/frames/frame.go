package frames

import (
	"time"

	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

// frame is the one that a sender has open, or will open next.
type frame struct {
	number   frameNumber
	silence  time.Duration // that ends it, at due; zero until it opens
	due      time.Time
	inBurst  bool // the packet that is arriving follows the last at once
	arrived  int  // parts
	furthest int  // the highest rank among them
	strayed  bool // they have not come in rising order
	split    bool // a silence as long as the wait has come between them
	moved    bool // it may differ from the last
	held     bool // some of it is kept out of the merge
	overdue  bool // its sync has come ahead of some of its data

	carried bool // the frame before was short, and is left to be covered by this one
	owed    int  // the parts of that frame which are not accounted for
	// afterSilence says that the carried frame has been shown, because the wait for its rest ran out.
	afterSilence bool

	clump   bool // later frames have run into it, from clumpAt
	clumpAt habit.Moment
}

func (f *frame) open() bool { return f.silence != 0 }

// collects reports whether packets of a frame are still awaited.
func (f *frame) collects(n frameNumber) bool { return n == f.number || f.carried && n == f.number-1 }

// awaitsStragglers reports whether the carried frame's rest may still come. After a stall it comes first.
func (f *frame) awaitsStragglers() bool { return f.carried && (!f.afterSilence || f.arrived == 0) }

// take adds a packet to the frame, and sets the silence that would end that.
func (s *sender) take(p *part, a *universe.Arrival, settings *Settings, now time.Time) {
	f, number := &s.frame, s.frame.number
	if p.role == straggler {
		number--
	}
	if p.frame != number {
		if p.lostOne && f.carried {
			f.owed--
		} else if p.lostOne {
			s.record.excuse()
		}
		p.frame, p.from, p.to, p.arrived = number, a.From, a.To, false
	}
	p.from, p.to, p.reach = min(p.from, a.From), max(p.to, a.To), min(p.reach, a.From)
	// DDP may bring a universe in pieces. A sender of changes that writes the end need not write the start.
	if !p.arrived && p.to >= p.inlet.to && (p.from <= max(p.inlet.from, p.reach) || !s.record.reliable()) {
		if p.arrived = true; p.role == straggler {
			f.owed--
		} else {
			f.strayed, f.furthest = f.strayed || p.rank < f.furthest, max(f.furthest, p.rank)
			f.arrived++
		}
	}
	// A long wait is not worth a system call to move it for each packet of a burst.
	if silence := s.endingSilence(settings); silence != f.silence || silence <= settings.Wait || !f.inBurst {
		f.silence, f.due = silence, now.Add(silence)
	}
}

// endingSilence is how long after a packet the open frame ends without another.
func (s *sender) endingSilence(settings *Settings) time.Duration {
	switch f := &s.frame; {
	case f.clump, f.arrived == s.expected && s.record.skips():
		return min(habit.BackToBack, settings.Wait)
	case settings.FixedWait || !s.awaitsRest():
		return settings.Wait
	}
	return max(s.habit.Patience(), settings.Wait)
}

// awaitsRest reports whether more of a short frame is likely to come, however long the silence.
// A burst in rising order that has passed over a universe will not go back for it.
func (s *sender) awaitsRest() bool {
	f := &s.frame
	return s.record.wholeBursts() && f.owed == 0 && !f.overdue && (f.furthest < f.arrived || !s.habit.Ascends()) || s.habit.Spreads()
}

// whole reports whether the open frame has all that the sender sends to a group of so many universes.
func (s *sender) whole(universes int) bool {
	f := &s.frame
	// In a clump, the changes of two frames may add up to every universe before the second is over.
	if f.arrived < s.expected || f.clump || s.record.skips() && (f.strayed || s.record.wary > 0) {
		return false
	}
	return s.frames == settling || len(s.parts) >= universes
}

// carries leaves a short frame unshown if its rest may have been overtaken, and opens the next on top of it.
func (s *sender) carries() bool {
	f := &s.frame
	if f.carried || f.overdue || !s.record.lastWhole || !s.awaitsRest() {
		return false
	}
	f.number++
	f.carried, f.owed, f.arrived, f.furthest, f.strayed = true, s.expected-f.arrived, 0, 0, false
	return true
}

// awaitsOvertaken has a frame wait for its rest if the sync that has come must have overtaken that.
func (s *sender) awaitsOvertaken(settings *Settings, now time.Time) bool {
	f := &s.frame
	if f.overdue || f.owed != 0 || !s.record.reliable() && (!s.record.lastWhole || !s.habit.Spreads()) {
		return false
	}
	f.overdue, f.held = true, true
	f.silence = s.endingSilence(settings)
	f.due = now.Add(f.silence)
	return true
}

// release lets what is held into the merge, and starts the next frame. A frame may
// end just after its sync has timed out and before Orphaned has offered its first parts.
func (s *sender) release(now time.Time) {
	for _, p := range s.parts {
		if p.held || s.frame.held && s.has(p) && !p.stream.AwaitsSync(now) {
			p.held = false
			p.stream.Release(now)
		}
	}
	s.frame = frame{number: s.frame.number + 1}
}
