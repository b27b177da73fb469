// Package habit learns from one sender's packets where its frames begin, and how long they take.
//
// Four signs may mark the first packet of a frame. Each is on trial all the time: it earns
// trust while it cuts the traffic into stretches that look like frames, and the trusted
// signs vote. Nothing here knows where frames were really cut, so a wrong cut cannot last.
package habit

import (
	"slices"
	"time"
)

// A Moment is the time since a start that is long before the first packet.
// It is far cheaper than a time.Time on 32-bit ARM.
type Moment time.Duration

// Sub is the time from an earlier moment.
func (m Moment) Sub(earlier Moment) time.Duration { return time.Duration(m - earlier) }

// Habit is what one sender's traffic has shown. The zero value knows nothing.
type Habit struct {
	trials trials
	order  order
	pauses pauses
	pace   pace

	packets    uint32 // so far; it may wrap
	heardAt    Moment
	number     uint8 // of the latest packet
	fromLowest bool  // the signs last began a frame at the lowest universe
}

// Trace is what a Habit remembers of one universe's latest packet. The caller keeps one for each.
type Trace struct {
	At     Moment
	heard  bool
	Number uint8
	packet uint32 // its place in the sender's count
}

// Packet is one that is no copy of another.
type Packet struct {
	// Number is its sequence number.
	Number uint8
	// Levels is asked only now and then, as the answer takes a comparison.
	Levels interface{ Unchanged() bool }
	// Rank is its universe's place, from 0, among the sender's Universes in rising order.
	Rank, Universes int
	// Gap is the silence before it.
	Gap time.Duration
	// AfterLoss says that its universe's last packet is known to be lost.
	AfterLoss bool
}

// Observe learns from a packet, and has the trusted signs vote on it. Frames that take as long as wait count as spread.
func (h *Habit) Observe(p *Packet, last *Trace, wait time.Duration, now Moment) (vote Ballot) {
	h.packets++
	ago := 0
	if last.heard {
		ago = int(min(h.packets-last.packet, longestStretch))
	}
	shown := signSet(0).
		with(afterPause, h.pauses.precede(p, ago, last, now)).
		with(newNumber, p.Number != h.number).
		with(turnsBack, h.order.turnsAt(p)).
		with(isFirst, p.Gap > jitter && h.order.beginsAt(p))
	if p.AfterLoss && h.pace.slow { // in bursts, a sender of changes that numbers its frames looks the same
		ago = 0 // no sign is to blame
	}
	least := leastTrust
	if h.packets <= uint32(3*p.Universes) { // a show is joined anywhere, so its first stretches may be cut short
		least = 0
	}
	if shown != 0 {
		h.trials.cut(shown)
	}
	h.trials.score(ago, p.Universes, least)
	if h.pace.hear(p); shown != 0 {
		var steady bool
		if vote, steady = h.trials.vote(shown); vote.Won() {
			h.fromLowest = p.Rank == 0
			numbers := numbering{shared: h.trials[newNumber].trusted(), step: p.Number - last.Number}
			h.pace.nextFrame(p, steady, numbers, wait, now)
		}
	}
	*last = Trace{At: now, Number: p.Number, packet: h.packets, heard: true}
	h.heardAt, h.number = now, p.Number
	return vote
}

// HeardAt is the time of the latest packet.
func (h *Habit) HeardAt() Moment { return h.heardAt }

// Since counts the packets that have come after a universe's latest.
func (h *Habit) Since(last *Trace) uint32 { return h.packets - last.packet }

// Ascends reports whether the sender is known to send each frame in rising order.
func (h *Habit) Ascends() bool { return h.trials[turnsBack].trusted() && h.fromLowest }

// Spreads reports whether the sender's frames are known to take longer than the wait.
// That outlasts a lapse of trust, but not a sender that keeps to no sign at all.
func (h *Habit) Spreads() bool {
	return h.pace.slow && slices.ContainsFunc(h.trials[:], func(t trial) bool { return t.trust > leastTrust/2 })
}

// FellSilent follows a silence that ended a frame. After a long one, the sender no longer counts as spreading them.
func (h *Habit) FellSilent(silence time.Duration) {
	if h.pace.lapsed = 0; silence >= LeastPatience {
		h.pace.lapsed, h.pace.slowness, h.pace.slow = h.pace.slowness, 0, false
	}
}

// Resume follows proof that the network caused that silence.
func (h *Habit) Resume() {
	if h.pace.lapsed > 0 {
		h.pace.slowness, h.pace.slow = h.pace.lapsed, true
	}
}

// Patience is the longest silence to expect inside a frame.
func (h *Habit) Patience() time.Duration { return max(h.pace.patience, LeastPatience) }
