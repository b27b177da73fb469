package habit

import "cmp"

// mostSlope is how far the evidence for a rising or falling order is counted.
const mostSlope = 4

// order is the direction in which a sender goes through its universes.
type order struct {
	last, before int // the ranks of the latest two packets
	slope        int // negative if ranks mostly fall
}

// turnsAt takes a packet, and reports whether it goes back past both of the last two, which a swap of neighbours does not.
func (o *order) turnsAt(p *Packet) bool {
	last, before := o.last, o.before
	o.last, o.before = p.Rank, last
	if step := p.Rank - last; max(step, -step) < p.Universes-1 { // a jump from end to end fits either direction
		o.slope = min(max(o.slope+cmp.Compare(step, 0), -mostSlope), mostSlope)
	}
	if o.countsDown() {
		return p.Rank >= max(last, before)
	}
	return p.Rank <= min(last, before)
}

func (o *order) beginsAt(p *Packet) bool {
	if o.countsDown() {
		return p.Rank == p.Universes-1
	}
	return p.Rank == 0
}

func (o *order) countsDown() bool { return o.slope < -1 }
