package universe

import (
	"bytes"
	"net/netip"
	"slices"
	"time"
)

// One CID at two addresses may be one source on two adapters, or two senders:
// xLights and Falcon Player use one CID on every installation. They are two
// streams until one repeats the other's packet, and one until they disagree.

// longestSuspicion is the furthest behind that a newcomer is kept waiting for.
const longestSuspicion = 1200 * time.Millisecond

func (s *stream) sharesCID(source Source) bool {
	return source.Protocol == SACN && s.source.Protocol == SACN && s.source.CID == source.CID
}

// alsoSendsAs reports whether a source is the stream's at another of its addresses.
func (s *stream) alsoSendsAs(source Source) bool {
	return s.history != nil && s.sharesCID(source) &&
		(s.via.addr == source.Addr || slices.ContainsFunc(s.history.detours, func(d detour) bool { return d.addr == source.Addr }))
}

// suspect starts comparing a new stream with those that share its CID. One that
// looks like a copy waits for the outcome, or a chase would get a ghost meanwhile.
func (u *Universe) suspect(s *stream, p *Packet, now time.Time) {
	for _, other := range u.streams {
		if other == s || !other.sharesCID(s.source) {
			continue
		}
		s.keepHistory()
		known, same := other.keepHistory().compare(p, now)
		// The outcome is known when the newcomer reaches the start of the other's history.
		lag := time.Duration(other.sequence-p.Sequence) * other.frameInterval
		near := late(p.Sequence, other.sequence) || lag > 0 && lag <= longestSuspicion
		if justAfter(p.Sequence, other.sequence) {
			near, lag = true, 0
		}
		if near && known == same && bytes.Equal(p.Name, other.name) && !s.waiting() {
			s.waitUntil = now.Add(min(lag, longestSuspicion) + pathSilence)
			u.table.schedule(s.waitUntil)
		}
	}
}

// unite returns the stream that a packet of s belongs to. If the packet repeats
// one of another stream, the older of the two takes over the other's address,
// unless it is too far behind to know the other's packets for its own.
func (u *Universe) unite(s *stream, p *Packet, now time.Time) *stream {
	at := slices.IndexFunc(u.streams, func(other *stream) bool {
		if other == s || other.history == nil || !other.sharesCID(s.source) || int8(p.Sequence-other.sequence) > 0 {
			return false
		}
		_, same := other.history.compare(p, now)
		return same
	})
	if at < 0 {
		return s
	}
	kept, twin := s, u.streams[at]
	if at < slices.Index(u.streams, s) || !late(p.Sequence, twin.sequence) {
		kept, twin = twin, s
	}
	kept.history.detour(twin.via)
	u.remove(func(other *stream) bool { return other == twin })
	// The lowest address names the source, so that it is one sender on all its universes.
	if twin.source.Addr.Less(kept.source.Addr) {
		u.table.rename(kept, twin.source.Addr)
	}
	if twin.contributes {
		kept.waitUntil = time.Time{}
		u.refresh(now)
	}
	return kept
}

// disowns reports whether a packet from another address shows it to be another
// sender's after all, and then forgets that address.
func (s *stream) disowns(p *Packet, now time.Time) bool {
	if p.Source.Addr == s.via.addr || justAfter(p.Sequence, s.sequence) {
		return false
	}
	if int8(p.Sequence-s.sequence) > 0 {
		if now.Sub(s.levelsAt) >= pathSilence {
			return false
		}
	} else if known, same := s.history.compare(p, now); known == same {
		return false
	}
	s.history.detours = slices.DeleteFunc(s.history.detours, func(d detour) bool { return d.addr == p.Source.Addr })
	if s.source.Addr == p.Source.Addr {
		s.universe.table.rename(s, s.via.addr)
	}
	return true
}

// trails reports whether a packet is a late copy from before the stream was terminated.
func (s *stream) trails(p *Packet, now time.Time) bool {
	return s != nil && s.alsoSendsAs(p.Source) && p.path() != s.via && int8(p.Sequence-s.sequence) <= 0 && now.Sub(s.levelsAt) < copyDelay
}

// rename gives a stream's source another address. To a Framer it is a new Stream.
func (t *Table) rename(s *stream, addr netip.Addr) {
	if s.sync.from == s.source {
		s.sync.from.Addr = addr
	}
	t.discharge(s)
	s.source.Addr = addr
	t.enrol(s)
}
