package habit

import "time"

const (
	// BackToBack packets have no gap that could be one between frames.
	BackToBack = time.Millisecond
	// Packets that come closer than slowestGap are too fast to be a frame each.
	slowestGap = 18 * time.Millisecond
	// LeastPatience outlasts the beacon interval by which Wi-Fi delays packets.
	LeastPatience = 150 * time.Millisecond
	mostPatience  = time.Second
	// A long frame weighs as much as many short ones, because a clump splits only one of its frames.
	longFrame, mostSlowness = 16, 48
)

// pace is how long a sender's frames take, from their first packet to their last.
type pace struct {
	beganAt Moment
	first   uint32        // the open frame's first packet, in the sender's count
	took    time.Duration // the frame before

	slowness int
	slow     bool          // from the second long frame until the slowness has run out
	patience time.Duration // the silence that ends a slow sender's frame
	// bursts is set for a sender that has sent a burst and may send only what changes.
	bursts bool
}

// hear takes each packet.
func (p *pace) hear(packet *Packet) {
	if packet.Gap < BackToBack {
		p.bursts = p.bursts || !p.slow
	} else if p.bursts && packet.Gap > slowestGap && packet.Levels.Unchanged() {
		p.bursts = false
	}
}

// nextFrame takes the first packet of a frame. The last counts as long only if it was steady.
func (p *pace) nextFrame(packet uint32, gap time.Duration, steady bool, slowest, wait time.Duration, now Moment) {
	took, gaps := now.Sub(p.beganAt)-gap, packet-p.first-1
	usual := min(took, p.took) // one frame may have been held up
	switch {
	case steady && took >= wait && took < mostPatience && usual <= max(slowest, time.Duration(gaps)*slowestGap):
		p.slow, p.slowness = p.slowness > 0, min(p.slowness+longFrame, mostSlowness)
		p.patience = min(max(p.patience, 2*took), mostPatience)
	case p.slowness > 0:
		p.slowness--
	default:
		p.slow, p.patience = false, 0
	}
	p.beganAt, p.first, p.took = now, packet, took
}
