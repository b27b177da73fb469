package universe

import "time"

// sender is what the streams of one source have in common.
type sender struct {
	streams  int
	levelsAt time.Time // of its latest levels, for any universe
	turnedTo path      // that one of its streams last changed over to
	first    path      // that its first stream began on
	split    bool      // another began on a different one
	joinsAt  time.Time // ends its latest wait for channel priorities
}

// joinsAfter is when a new stream's wait ends. Those that begin in its first
// quarter share it, so that a sender takes all its universes at one moment.
func (s *sender) joinsAfter(wait time.Duration, now time.Time) time.Time {
	if s.joinsAt.Sub(now) < wait-wait/4 {
		s.joinsAt = now.Add(wait)
	}
	return s.joinsAt
}

// senderKey leaves out the Art-Net port, which some senders vary by universe.
func senderKey(source Source) Source {
	source.Physical = 0
	return source
}

// enrol numbers a stream and joins it to its sender.
func (t *Table) enrol(s *stream) {
	key := senderKey(s.source)
	if t.senders[key] == nil {
		t.senders[key] = &sender{levelsAt: s.levelsAt, first: s.via}
	}
	t.streams++
	s.serial, s.sender = t.streams, t.senders[key]
	s.sender.streams++
	s.sender.split = s.sender.split || s.via != s.sender.first
}

func (t *Table) discharge(s *stream) {
	s.serial = 0
	if s.sender.streams--; s.sender.streams == 0 {
		delete(t.senders, senderKey(s.source))
	}
}

// heardAt is when the source last showed that it still drives the stream's slots.
// Desks slow the universes that do not change, so one that is no more than a
// keep-alive interval behind the others falls silent when they do. A DDP sender
// skips what has not changed altogether.
func (s *stream) heardAt() time.Time {
	if s.source.Protocol.piecemeal() || s.sender.levelsAt.Sub(s.levelsAt) < timeouts[s.source.Protocol].source/2 {
		return s.sender.levelsAt
	}
	return s.levelsAt
}

func (s *stream) expiresAt() time.Time {
	return s.heardAt().Add(timeouts[s.source.Protocol].source)
}

// expired reports whether the stream has timed out, and otherwise schedules that.
func (s *stream) expired(now time.Time) bool {
	t := s.universe.table
	// Its own time-out applies if the sender carries on without it.
	own := s.source.Protocol.piecemeal() || t.reached(s.levelsAt.Add(timeouts[s.source.Protocol].source), now)
	return own && t.reached(s.expiresAt(), now)
}
