package universe

import (
	"hash/crc32"
	"net/netip"
	"slices"
	"time"
)

// A source's packets may come by several paths, the slower ones late. A stream
// takes them from one path, and knows the copies by its history of what it took.
// Only a stream that has seen a second path pays for that history.

const (
	// pathSilence is how long a path must be quiet to give way to one that is
	// not known to be ahead of it. It outlasts two of an access point's beacons.
	pathSilence = 300 * time.Millisecond
	// copyDelay is the latest that a copy is looked for.
	copyDelay     = 2500 * time.Millisecond
	historyLength = 128
	maxDetours    = 4
)

// path is the sender's address, and the interface by which its packet came in.
type path struct {
	addr  netip.Addr
	iface int
}

// detour is a path whose packets are not being taken.
type detour struct {
	path
	next    uint64 // the first packet of the history that it has not repeated
	repeats bool   // it has been seen to repeat one
	faster  bool   // it is ahead of the stream's path, or was before it fell silent

	// lead is a packet that it brought at leadAt, and the stream's path had not.
	lead   fingerprint
	leadAt time.Time
}

func (d *detour) leads(now time.Time) bool { return now.Sub(d.leadAt) <= copyDelay }

// fingerprint stands for a packet.
type fingerprint struct {
	sum      uint32
	sequence uint8
}

func (p *Packet) fingerprint() fingerprint {
	seed := uint32(p.First)<<16 | uint32(p.StartCode)<<8 | uint32(p.Priority)
	sum := crc32.Update(seed, crc32.IEEETable, p.Name[:min(len(p.Name), maxNameLength)])
	return fingerprint{crc32.Update(sum, crc32.IEEETable, p.Slots), p.Sequence}
}

// history is a ring of the packets that a stream took last.
type history struct {
	prints  [historyLength]fingerprint
	at      [historyLength]time.Time
	taken   uint64
	detours []detour
}

func (h *history) add(p *Packet, now time.Time) {
	taken := p.fingerprint()
	for i := range h.detours {
		// A look that stands still says nothing about which path had it first.
		if d := &h.detours[i]; d.lead == taken && d.leads(now) && taken != h.prints[(h.taken-1)%historyLength] {
			d.faster = true
		}
	}
	h.prints[h.taken%historyLength], h.at[h.taken%historyLength] = taken, now
	h.taken++
}

// recent returns the first packet from n on whose copy may still come.
func (h *history) recent(n uint64, now time.Time) uint64 {
	n = max(n, h.taken-min(h.taken, historyLength))
	for n < h.taken && now.Sub(h.at[n%historyLength]) > copyDelay {
		n++
	}
	return n
}

// compare looks for the latest packet with p's sequence number, and says whether p is the same.
func (h *history) compare(p *Packet, now time.Time) (known, same bool) {
	for n := h.taken; n > h.taken-min(h.taken, historyLength); n-- {
		if i := (n - 1) % historyLength; h.prints[i].sequence == p.Sequence {
			known = now.Sub(h.at[i]) <= copyDelay
			return known, known && h.prints[i] == p.fingerprint()
		}
	}
	return false, false
}

// repeatedBy reports whether p copies a packet that its detour had yet to bring.
// Each is matched once, as a sender without numbers may well send a look again.
func (h *history) repeatedBy(d *detour, p *Packet, now time.Time) bool {
	d.next = h.recent(d.next, now)
	for n, wanted := d.next, p.fingerprint(); n < h.taken; n++ {
		if h.prints[n%historyLength] == wanted {
			d.next, d.repeats, d.leadAt = n+1, true, time.Time{}
			return true
		}
	}
	return false
}

// detour finds a path, or adds it in place of the oldest.
func (h *history) detour(via path) *detour {
	for i := range h.detours {
		if h.detours[i].path == via {
			return &h.detours[i]
		}
	}
	if len(h.detours) == maxDetours {
		h.detours = slices.Delete(h.detours, 0, 1)
	}
	h.detours = append(h.detours, detour{path: via})
	return &h.detours[len(h.detours)-1]
}

// keepHistory starts the stream's history with its latest packet, if that can be rebuilt.
func (s *stream) keepHistory() *history {
	if s.history == nil {
		s.history = &history{}
		if !s.source.Protocol.piecemeal() && s.packets > 0 && !s.afterOtherCode {
			latest := Packet{Name: s.name, Priority: s.priority, Sequence: s.sequence, Slots: s.incoming.slots[:s.incomingExtent.to]}
			s.history.add(&latest, s.levelsAt)
		}
	}
	return s.history
}

// changesOver judges a packet that came by a detour. If it is news, its path becomes the stream's.
func (s *stream) changesOver(p *Packet, now time.Time) bool {
	h, quiet := s.keepHistory(), now.Sub(s.levelsAt)
	d := h.detour(p.path())
	var news, unheard bool
	switch {
	case s.counts(p) && !s.strides && justAfter(p.Sequence, s.sequence):
		news = true
	case s.source.Protocol == SACN:
		unheard = int8(p.Sequence-s.sequence) > 0
		news = unheard && (d.faster || quiet >= pathSilence)
	case !h.repeatedBy(d, p, now):
		// A slower path cannot bring the next packet until that is due.
		caughtUp := d.repeats && (d.next == h.taken || d.path == s.sender.turnedTo)
		news, unheard = d.faster || quiet >= pathSilence || caughtUp && quiet > s.frameInterval*7/8, true
	}
	// In a show that is already running, each universe begins on whichever path it
	// hears first. They come together by each finding out which is the faster.
	if unheard && s.sender.split && !d.leads(now) {
		d.lead, d.leadAt = p.fingerprint(), now
	}
	if news {
		if s.sender.turnedTo = d.path; s.strides {
			s.sequence = 0 // the jump ahead must not look late
		}
		s.via, *d = d.path, detour{path: s.via, next: h.taken, repeats: true, faster: d.repeats && !d.faster}
	}
	return news
}

// takesSyncBy keeps syncs to one path as well: a late copy would release half of a later frame.
func (s *stream) takesSyncBy(via path, p *Sync, now time.Time) bool {
	switch {
	case via == s.sync.via:
		return true
	case s.source.Protocol == SACN:
		return justAfter(p.Sequence, s.sync.sequence) || now.Sub(s.sync.at) >= copyDelay/2
	}
	// While the data's own path brings syncs, no other's count.
	return via == s.via || now.Sub(s.sync.at) >= pathSilence && (s.sync.via != s.via || now.Sub(s.sync.at) >= copyDelay/2)
}
