package habit

import "time"

const (
	// BackToBack packets have no gap that could be one between frames.
	BackToBack = time.Millisecond
	// LeastPatience outlasts the three beacon intervals by which many access points delay multicast.
	LeastPatience = 350 * time.Millisecond
	mostPatience  = time.Second
	// A long frame weighs as much as many in a clump, because a clump splits only one of its frames.
	longFrame, mostSlowness = 16, 48
	// mostDoubt ends the slowness at once. It takes two frames in a row that were not spread, or five lone packets.
	mostDoubt = 5
)

// A sender that changes each universe in turn looks like one that spreads its frames, only slower.
const (
	// Packets that come within fastGap of each other are too fast to be a frame each.
	fastGap = 14 * time.Millisecond
	// Those within slowGap could be, but are not taken to be if together they make a frame within showFrame.
	slowGap, showFrame = 18 * time.Millisecond, 36 * time.Millisecond
	// slowestFrame is for a sender that has given no sign of sending changes. It takes in one beacon interval.
	slowestFrame = 110 * time.Millisecond
	// Bursts that are clumpGap apart were parted by the network.
	clumpGap = 60 * time.Millisecond
)

// pace is how long a sender's frames take, from their first packet to their last.
type pace struct {
	beganAt     Moment
	gaps, close int           // between the open frame's packets; and those of them that are back to back
	took        time.Duration // the frame before
	doubt       int           // from the latest frames that were not spread

	slowness int
	lapsed   int           // the slowness that a silence has ended
	slow     bool          // from the second long frame until the slowness has run out
	patience time.Duration // the silence that ends a slow sender's frame
	// bursts is set for a sender that has sent a burst and may send only what changes.
	bursts bool
}

// numbering is what a sender's sequence numbers say about its frames.
type numbering struct {
	shared bool  // each frame has one
	step   uint8 // since the same universe's last packet
}

// hear takes each packet.
func (p *pace) hear(packet *Packet) {
	if p.gaps++; packet.Gap < BackToBack {
		p.close++
		p.bursts = p.bursts || !p.slow
	} else if p.bursts && packet.Gap > slowGap && packet.Levels.Unchanged() {
		p.bursts = false
	}
}

// nextFrame follows the first packet of a frame. The last counts as long only if it was steady.
func (p *pace) nextFrame(first *Packet, steady bool, numbers numbering, wait time.Duration, now Moment) {
	gap := first.Gap
	if p.gaps--; gap < BackToBack {
		p.close--
	}
	took := now.Sub(p.beganAt) - gap
	long := steady && p.gaps < first.Universes && took >= wait
	spread, burst := long && p.isOneFrame(took, numbers), took < wait && gap >= wait
	switch {
	case burst && p.close == 0: // a swap also leaves a packet by itself
		p.doubt++
	case burst, long && !spread && p.close == 0: // the second is changes in turn
		p.doubt += mostDoubt/2 + 1
	default:
		p.doubt = 0
	}
	switch {
	case spread:
		p.slow, p.slowness = p.slowness > 0, min(p.slowness+longFrame, mostSlowness)
		p.patience = min(max(p.patience, 2*took), mostPatience)
	case p.doubt >= mostDoubt:
		p.slowness, p.doubt = 0, mostDoubt
	default:
		p.slowness--
	}
	if p.slowness <= 0 {
		p.slowness, p.slow, p.patience = 0, false, 0
	}
	p.beganAt, p.gaps, p.close, p.took = now, 0, 0, took
}

// isOneFrame reports whether the packets that took so long are one frame, and not several short ones.
func (p *pace) isOneFrame(took time.Duration, numbers numbering) bool {
	if took >= mostPatience || 2*p.close > p.gaps && took < clumpGap && !numbers.shared {
		return false // the second is groups of universes that burst at rates of their own
	}
	usual := min(took, p.took) // one frame may have been held up
	switch {
	case usual <= time.Duration(p.gaps)*fastGap:
		return true
	case numbers.step > 1 && !numbers.shared: // they count something in between, which may be frames
		return false
	case p.bursts:
		return usual <= min(time.Duration(p.gaps)*slowGap, showFrame)
	}
	return usual <= slowestFrame
}
