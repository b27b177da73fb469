package universe

import (
	"bytes"
	"time"
)

// Framer is an Observer that finds the frames of senders without sync. It may
// keep a packet's levels out of the merge until the rest of their frame is in,
// so that the merge only ever holds whole frames.
type Framer interface {
	Observer
	// Arriving comes before a packet's levels replace any that the stream holds.
	Arriving(a *Arrival, now time.Time)
	// Arrived follows. If it returns true the Framer must Release the stream,
	// which it may do within the call.
	Arrived(a *Arrival, now time.Time) (taken bool)
	// Orphaned offers levels whose sync has not come. If it returns true the Framer must Release the stream later.
	Orphaned(s Stream, id ID) (taken bool)
}

// Arrival is a packet of levels on its way into the merge, valid only during a Framer's call.
type Arrival struct {
	Stream   Stream
	Universe ID
	// From and To bound the slots that it speaks for; To is exclusive.
	From, To int
	// Sequence may be a count of frames only if Numbered is set.
	Sequence uint8
	Numbered bool
	// Synced levels wait for a sync. Bypassed ones would, if their universe were not merging.
	Synced, Bypassed bool

	first    int
	slots    []byte
	priority Priority
}

// Unchanged reports, during Arriving, whether the stream has these levels already.
func (a *Arrival) Unchanged() bool {
	s, written := a.Stream.s, extent{a.first, a.first + len(a.slots)}
	return a.priority == s.priority && s.extentAfter(written) == s.incomingExtent && s.incomingHoles == nil &&
		bytes.Equal(a.slots, s.incoming.slots[written.from:written.to])
}

// Stream stands for one source on one universe, and can be compared.
type Stream struct {
	s      *stream
	serial uint64
}

// Source says whose it is.
func (h Stream) Source() Source { return h.s.source }

// Gone reports whether it will have no more arrivals.
func (h Stream) Gone() bool { return h.s.serial != h.serial }

// Pending reports whether it has levels that are not in the merge yet.
func (h Stream) Pending() bool { return !h.s.pending.empty() }

// AwaitsSync reports whether its levels are shown only by a sync.
func (h Stream) AwaitsSync(now time.Time) bool { return h.s.synchronised(now) }

// Agrees reports whether two streams have the same levels in the merge, as far as both reach.
func (h Stream) Agrees(other Stream) bool {
	from, to := max(h.s.extent.from, other.s.extent.from), min(h.s.extent.to, other.s.extent.to)
	return from < to && bytes.Equal(h.s.levels.slots[from:to], other.s.levels.slots[from:to])
}

// Release moves those levels into the merge.
func (h Stream) Release(now time.Time) {
	if h.s.serial != 0 && h.Pending() {
		h.s.universe.show(h.s, false, now)
	}
}

// announce tells the Framer of a packet that is about to be stored.
func (t *Table) announce(s *stream, p *Packet, synced bool, now time.Time) {
	if t.framer == nil {
		return
	}
	a, spoken := &t.arrival, p.spokenFor()
	a.Stream, a.Universe, a.From, a.To = Stream{s, s.serial}, p.Universe, spoken.from, spoken.to
	a.Sequence, a.Numbered = p.Sequence, !s.source.Protocol.piecemeal() && !s.afterOtherCode
	a.Synced, a.Bypassed = synced, s.universe.merging && s.followsSync(now)
	a.first, a.slots, a.priority = p.First, p.Slots, p.Priority
	t.framer.Arriving(a, now)
	a.slots = nil
}
