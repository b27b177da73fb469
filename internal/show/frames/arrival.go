package frames

import (
	"slices"
	"time"

	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

// busy is how long after one sender has changed the picture the unchanged frames
// of others are not shown. They would only keep the wire from its next frame.
const busy = time.Second

// Arriving implements universe.Framer. It ends the frames that a packet comes after.
func (a *Assembler) Arriving(packet *universe.Arrival, now time.Time) {
	a.arriving = a.inlets.Get(packet.Universe)
	at := habit.Moment(now.Sub(a.epoch))
	for _, in := range a.arriving {
		if in.arriving = nil; packet.To <= in.from || packet.From >= in.to || in.guest && !in.admits(packet, at) {
			continue
		}
		g, p := in.group, in.part(packet.Stream)
		s := p.sender
		var ahead frameNumber
		if p.role, ahead = s.classify(p, packet, a.settings.Wait, at); p.role == opener || p.role == realigner {
			counted := s.frame.number + ahead
			if s.frame.open() && (p.role == realigner || !s.carries()) {
				a.end(g, s, p.role == realigner, now)
			}
			s.frame.number += max(counted-s.frame.number, 0) // whole frames were lost
		}
		if in.arriving = p; in.guest { // it counts for the frame that it is in, not for one that it has just ended
			if p.came = true; p.resting {
				in.arriving = nil
			}
		}
		s.frame.moved = s.frame.moved || len(g.senders) == 1 || !packet.Unchanged()
	}
}

// Arrived implements universe.Framer. It ends the frames that a packet completes.
func (a *Assembler) Arrived(packet *universe.Arrival, now time.Time) (taken bool) {
	for _, in := range a.arriving {
		if p := in.arriving; p != nil {
			s := p.sender
			if p.held = s.holds(p, packet); p.held {
				taken, s.frame.held = true, true
			}
			if p.role != double {
				s.take(p, packet, &a.settings, now)
			}
		}
	}
	for _, in := range a.arriving {
		if p := in.arriving; p != nil && p.sender.whole(len(in.group.inlets)) {
			a.end(in.group, p.sender, false, now)
		} else if p != nil {
			a.watch(in.group)
		}
	}
	return taken
}

// Orphaned implements universe.Framer. Levels that have lost their sync in the middle of a frame wait for its end.
func (a *Assembler) Orphaned(stream universe.Stream, id universe.ID) (taken bool) {
	for _, in := range a.inlets.Get(id) {
		for _, p := range in.parts {
			if f := &p.sender.frame; p.stream == stream && f.open() {
				p.held, f.held, taken = true, true, true
			}
		}
	}
	return taken
}

// Latch implements universe.Observer. A sync ends its sender's frame, unless it must have overtaken some of it.
func (a *Assembler) Latch(now time.Time) {
	for _, g := range a.synced {
		g.synced = false
		overdue := false
		for _, s := range g.senders {
			switch f := &s.frame; {
			case !f.open() || slices.ContainsFunc(s.parts, func(p *part) bool { return p.stream.Pending() }):
			case s.awaitsOvertaken(&a.settings, now):
				overdue = true
			default:
				f.held = false
				a.end(g, s, false, now)
			}
		}
		if !overdue {
			a.show(g, now)
		}
	}
	a.synced = a.synced[:0]
}

// expire ends a frame by silence. Unless the sender skips, the network may have stalled, so the rest stays owed.
func (a *Assembler) expire(g *group, s *sender, now time.Time) {
	owed := s.expected - s.frame.arrived
	s.habit.FellSilent(s.frame.silence)
	if a.end(g, s, false, now); owed > 0 && !s.record.skips() {
		s.frame.carried, s.frame.owed, s.frame.afterSilence = true, owed, true
	}
}

// end lets a sender's frame into the merge, and shows it. One that waits for a sync is only counted.
func (a *Assembler) end(g *group, s *sender, slipped bool, now time.Time) {
	alone, moved, held := s.guestAlone(), s.frame.moved, s.frame.held
	if !slipped {
		// The rest of a frame and all of the next are a backlog, so the silence before them was not the sender's.
		if s.record.add(&s.frame, s.expected); s.frame.afterSilence && s.record.lastWhole {
			s.record.acquit()
			s.habit.Resume()
		}
		if held && !alone {
			g.markLacking(s)
		}
	}
	s.frames = min(s.frames+1, settling)
	a.releasing, a.idle = s, !moved && g.mover != s && now.Sub(g.movedAt) < busy
	s.release(now)
	a.releasing, a.idle = nil, false
	if s.guest != nil {
		s.reviewGuest(alone)
	}
	if !held {
		return
	}

	changed := slices.ContainsFunc(g.feeds, func(f *feed) bool { return f.changed })
	if moved && changed {
		g.mover, g.movedAt = s, now
	}
	if len(g.senders) > 1 {
		if due := s.awaitTwin(moved, a.settings.twinWait(), now); !due.IsZero() && changed {
			g.showAt = due
			a.watch(g)
			return
		}
	}
	a.show(g, now)
}
