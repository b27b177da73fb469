package universe

import (
	"bytes"
	"time"
)

const (
	// sequenceWindow is how far behind a packet must be, in E1.31, to be a fresh start.
	sequenceWindow = 20
	// artNetSequenceMemory is the silence after which any Art-Net sequence number is accepted.
	artNetSequenceMemory = time.Second
	// An Art-Net counter is believed until its doubt reaches disbelief.
	disbelief, mostDoubt = 3, 16
)

// late applies the E1.31 sequence rule: a repeat, or up to 19 behind.
func late(sequence, last uint8) bool {
	step := int8(sequence - last)
	return step <= 0 && step > -sequenceWindow
}

// justAfter reports whether a number is up to 19 ahead.
func justAfter(sequence, last uint8) bool {
	step := int8(sequence - last)
	return step > 0 && step < sequenceWindow
}

// checkSequence returns Accepted for a packet that is in order.
func (s *stream) checkSequence(p *Packet, now time.Time) Verdict {
	switch {
	case s.source.Protocol == ArtNet:
		return s.checkArtNetSequence(p, now)
	case s.source.Protocol == SACN && s.packets > 0 && late(p.Sequence, s.sequence):
		return OutOfSequence
	}
	return Accepted
}

// checkArtNetSequence drops late packets only while the numbers rise in small
// steps. Art-Net has no drop rule, so a counter may stand still, or be shared by
// so many universes that it seems to run backwards.
func (s *stream) checkArtNetSequence(p *Packet, now time.Time) Verdict {
	if justAfter(p.Sequence, s.heardSequence) || s.packets == 0 {
		s.doubt = max(s.doubt-2, 0)
	} else {
		s.doubt = min(s.doubt+1, mostDoubt)
	}
	s.strides, s.heardSequence = p.Sequence-s.heardSequence > 2, p.Sequence
	switch {
	case !late(p.Sequence, s.sequence), !s.counts(p), now.Sub(s.levelsAt) >= artNetSequenceMemory:
		return Accepted
	case p.Sequence != s.sequence:
		return OutOfSequence
	case bytes.Equal(p.Slots, s.incoming.slots[:len(p.Slots)]):
		return Copy
	}
	return Accepted
}

// counts reports whether a packet's number says where it belongs in the stream.
func (s *stream) counts(p *Packet) bool {
	if s.source.Protocol == ArtNet {
		return p.Sequence != 0 && s.sequence != 0 && s.doubt < disbelief
	}
	return s.source.Protocol == SACN
}
