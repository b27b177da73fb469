package universe

import (
	"time"

	"pixelbridge/internal/show/unaligned"
)

// timeouts are the silences after which a protocol's source, and its sync, count as lost.
var timeouts = [...]struct{ source, sync time.Duration }{
	SACN:   {2500 * time.Millisecond, 2500 * time.Millisecond},
	ArtNet: {10 * time.Second, 4 * time.Second},
	// DDP defines neither, so it borrows sACN's.
	DDP:   {2500 * time.Millisecond, 2500 * time.Millisecond},
	Local: {never, never},
}

// never still fits the seconds of a 32-bit kernel timer.
const never = 20 * 365 * 24 * time.Hour

// stream is one source on one universe.
type stream struct {
	universe *Universe
	serial   uint64 // zero once it is removed
	source   Source
	name     []byte
	priority Priority
	sender   *sender

	via     path     // that its packets are taken from
	history *history // nil until there is a second path, or another stream with its CID

	// Levels arrive in incoming and join the merge when copied to levels,
	// which a sync or a Framer may delay. pending is what has been written in between.
	incoming, levels     row
	incomingExtent       extent
	extent               extent
	pending              extent
	incomingHoles, holes *holes         // nil without any; never changed in place
	framed               bool           // a Framer will release what is pending
	reranked             bool           // what is pending changes who wins
	changedAt            *[Slots]uint64 // LTP: the universe's tick when each slot last changed

	priorities   *row // from start code 0xDD; nil without
	prioritiesAt time.Time

	// wins has 0xFF in each slot where no source outranks this one.
	wins        row
	contributes bool

	waitUntil time.Time // zero once the stream may join the merge
	sampled   bool      // the wait is the sampling period, which nothing cuts short

	levelsAt       time.Time
	sequence       uint8 // of the last packet accepted
	afterOtherCode bool  // another start code has taken a number since the last levels
	// Art-Net: the last number heard, and how little its numbers look like a count.
	heardSequence uint8
	doubt         int
	strides       bool // they rise so fast that a late copy may have gone right round
	sync          streamSync

	packets, sequenceErrors uint64
	frameAt                 time.Time
	frameInterval           time.Duration // moving average
}

// extentAfter is the source's slots once it has written some. An sACN packet
// replaces them; the other protocols leave those it does not reach as they were.
func (s *stream) extentAfter(written extent) extent {
	if s.source.Protocol == SACN {
		return written
	}
	return s.incomingExtent.union(written)
}

// write stores a packet's levels.
func (s *stream) write(p *Packet, now time.Time) {
	written := extent{p.First, p.First + unaligned.Copy(s.incoming.slots[p.First:], p.Slots)}
	if s.source.Protocol.piecemeal() {
		s.trackHoles(written)
	}
	s.incomingExtent, s.pending = s.extentAfter(written), s.pending.union(p.spokenFor())
	s.levelsAt, s.sender.levelsAt = now, now
	if p.First <= s.incomingExtent.from {
		s.countFrame(now)
	}
}

func (s *stream) countFrame(now time.Time) {
	switch {
	case s.frameAt.IsZero():
	case s.frameInterval == 0:
		s.frameInterval = now.Sub(s.frameAt)
	default:
		s.frameInterval += (now.Sub(s.frameAt) - s.frameInterval) / 16
	}
	s.frameAt = now
}

// setPriorities stores a 0xDD packet and reports whether it says anything new.
func (s *stream) setPriorities(slots []byte, now time.Time) bool {
	var next row
	for i, priority := range slots {
		next.slots[i] = min(priority, byte(MaxPriority))
	}
	s.prioritiesAt = now
	if s.priorities == nil {
		s.priorities = new(row)
	} else if s.priorities.slots == next.slots {
		return false
	}
	*s.priorities = next
	return true
}

// rankSlots gives each slot the stream's rank there; 0 means that it does not drive it.
func (s *stream) rankSlots(ranks *row) {
	if *ranks = (row{}); s.waiting() || s.extent.empty() {
		return
	}
	inside := ranks.slots[s.extent.from:s.extent.to]
	if s.priorities != nil {
		copy(inside, s.priorities.slots[s.extent.from:])
	} else {
		inside[0] = max(byte(s.priority), 1)
		for filled := 1; filled < len(inside); filled *= 2 {
			copy(inside[filled:], inside[:filled])
		}
	}
	for i := 0; s.holes != nil && i < Slots; i++ {
		if s.holes[i] {
			ranks.slots[i] = 0
		}
	}
}

func (s *stream) waiting() bool { return !s.waitUntil.IsZero() }
