package universe

import (
	"net/netip"
	"slices"
	"time"
)

const maxNameLength = 64

// Universe is the merge of one universe's sources.
type Universe struct {
	table       *Table
	id          ID
	mode        Mode
	sampleUntil time.Time
	streams     []*stream
	terminated  *stream // the last that may still have copies under way

	// What rank derives from the streams' priorities.
	contributors []*stream
	undriven     row  // 0xFF in each slot that no source drives
	merging      bool // the contributors are more than one sender
	firstCovers  bool // the first contributor can be merged by a plain copy
	losses       *losses

	levels row
	tick   uint64 // orders changes for LTP

	// After ArtAddress cancels a merge, the next Art-Net sender has the universe to itself.
	cancelArmed bool
	soleArtNet  netip.Addr
}

func (u *Universe) receive(p *Packet, now time.Time) Verdict {
	s, verdict := u.streamFor(p, now)
	if s == nil {
		return verdict
	}
	if p.Terminated {
		u.terminate(s, p, now)
		return Accepted
	}
	if verdict = s.checkSequence(p, now); verdict != Accepted {
		if verdict == OutOfSequence {
			s.sequenceErrors++
		}
		return verdict
	}
	if s.history != nil {
		s.history.add(p, now)
	}
	s.sequence = p.Sequence
	s.packets++
	switch p.StartCode {
	case startCodeLevels:
		u.receiveLevels(s, p, now)
	case startCodePriorities:
		u.receivePriorities(s, p, now)
	default:
		verdict = Ignored
	}
	s.afterOtherCode = p.StartCode != startCodeLevels
	return verdict
}

// streamFor finds or makes the stream that takes a packet. If none does, the verdict says why.
func (u *Universe) streamFor(p *Packet, now time.Time) (*stream, Verdict) {
	if p.Source.Protocol == ArtNet && !p.Terminated && !u.takesArtNetFrom(p.Source.Addr, now) {
		return nil, Ignored
	}
	s := u.find(&p.Source)
	disowned := s != nil && s.history != nil && s.disowns(p, now)
	if s == nil || disowned {
		switch {
		case u.terminated.trails(p, now):
			return nil, Copy
		case p.Terminated, p.StartCode != startCodeLevels && p.StartCode != startCodePriorities:
			return nil, Ignored
		}
		if s = u.admit(p, now); s == nil {
			return nil, TooManySources
		}
		if u.suspect(s, p, now); disowned && !s.sampled {
			s.waitUntil = time.Time{} // it has been in the merge all along
		}
	}
	if s.history != nil {
		s = u.unite(s, p, now)
	}
	if p.path() != s.via && !s.changesOver(p, now) {
		return nil, Copy
	}
	return s, Accepted
}

func (u *Universe) terminate(s *stream, p *Packet, now time.Time) {
	if s.history != nil {
		u.terminated, s.sequence = s, p.Sequence
	}
	u.keepLastLook(s, now)
	u.remove(func(other *stream) bool { return other == s })
	u.refresh(now)
}

func (u *Universe) receiveLevels(s *stream, p *Packet, now time.Time) {
	t := u.table
	t.syncs.follow(s, p, now)
	synced := s.holds(now)
	t.announce(s, p, synced, now)
	reranked := p.Priority != s.priority
	s.priority, s.reranked = p.Priority, s.reranked || reranked
	s.name = append(s.name[:0], p.Name[:min(len(p.Name), maxNameLength)]...)
	s.write(p, now)
	if s.framed = t.framer != nil; s.framed && t.framer.Arrived(&t.arrival, now) {
		return
	}
	if s.framed = false; !synced {
		u.show(s, false, now)
	} else if reranked {
		u.refresh(now)
	}
}

func (u *Universe) receivePriorities(s *stream, p *Packet, now time.Time) {
	if s.priorities == nil {
		u.table.schedule(now.Add(timeouts[SACN].source))
	}
	changed := s.setPriorities(p.Slots, now)
	if s.waiting() && !s.sampled {
		s.waitUntil, changed = time.Time{}, true
	}
	if changed {
		u.refresh(now)
	}
}

func (u *Universe) find(source *Source) *stream {
	for _, s := range u.streams {
		if SameSource(&s.source, source) || s.alsoSendsAs(*source) {
			return s
		}
	}
	return nil
}

// admit makes a stream for a new source. A full universe takes it only in place
// of one of lower priority, so a crowd cannot lock out the main desk.
func (u *Universe) admit(p *Packet, now time.Time) *stream {
	t := u.table
	if len(u.streams) >= t.settings.SourceLimit {
		weakest := slices.MinFunc(u.streams, func(a, b *stream) int { return int(a.topPriority()) - int(b.topPriority()) })
		if weakest.topPriority() >= claimedPriority(p) {
			return nil
		}
		u.remove(func(s *stream) bool { return s == weakest })
		defer u.refresh(now)
	}
	s := &stream{universe: u, source: p.Source, via: p.path(), priority: p.Priority, levelsAt: now}
	t.enrol(s)
	if p.Source.Protocol == SACN {
		if s.sampled = now.Before(u.sampleUntil); s.sampled {
			s.waitUntil = u.sampleUntil
		} else if slices.ContainsFunc(u.contributors, (*stream).remote) && t.settings.PriorityWait > 0 {
			s.waitUntil = s.sender.joinsAfter(t.settings.PriorityWait, now)
		}
	}
	if s.waiting() {
		t.schedule(s.waitUntil)
	}
	t.schedule(now.Add(timeouts[p.Source.Protocol].source))
	u.streams = append(u.streams, s)
	return s
}

func (s *stream) topPriority() Priority {
	if s.priorities == nil {
		return s.priority
	}
	return Priority(slices.Max(s.priorities.slots[:]))
}

func claimedPriority(p *Packet) Priority {
	if p.StartCode == startCodePriorities && len(p.Slots) > 0 {
		return min(Priority(slices.Max(p.Slots)), MaxPriority)
	}
	return p.Priority
}

// remove forgets streams; the caller then refreshes the merge.
func (u *Universe) remove(gone func(*stream) bool) {
	u.streams = slices.DeleteFunc(u.streams, func(s *stream) bool {
		if !gone(s) {
			return false
		}
		u.table.syncs.leave(s)
		u.table.discharge(s)
		return true
	})
	if !slices.ContainsFunc(u.streams, func(s *stream) bool { return s.source.Protocol == ArtNet }) {
		u.soleArtNet = netip.Addr{}
	}
}

func (u *Universe) takesArtNetFrom(addr netip.Addr, now time.Time) bool {
	if u.cancelArmed {
		u.remove(func(s *stream) bool { return s.source.Protocol == ArtNet && s.source.Addr != addr })
		u.cancelArmed, u.soleArtNet = false, addr
		u.refresh(now)
	}
	return !u.soleArtNet.IsValid() || u.soleArtNet == addr
}
