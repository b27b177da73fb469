package frames

import (
	"time"

	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

// slipsToRealign is how many frames in a row the signs must split at one place before they overrule the count.
const slipsToRealign = 2

// role is what a packet is to its sender's open frame.
type role uint8

const (
	member    role = iota
	opener         // of the next frame
	realigner      // the same, by the signs, where the count had slipped
	straggler      // of the frame that is carried
	double         // the same levels again
)

// cut is how the count of a sender's packets agrees with the signs.
type cut struct {
	signed bool // the signs began the latest frame too
	slips  int  // frames in a row that they split instead
	slipAt int  // after so many parts
}

// classify says what a packet is to the open frame, and by how many frames the count puts it ahead.
func (s *sender) classify(p *part, a *universe.Arrival, wait time.Duration, now habit.Moment) (r role, ahead frameNumber) {
	if s.isCopy(p, a, now) {
		return double, 0
	}
	f, c, gap := &s.frame, &s.cut, now.Sub(s.habit.HeardAt())
	f.inBurst = gap < habit.BackToBack
	step := s.framesOn(p, a)
	p.lostOne = step == 2
	if ahead = p.frame + step - f.number; step > 1 && s.record.skips() {
		ahead = p.frame + 1 - f.number // its numbers may count the frames that it was left out of
	}
	var vote habit.Ballot
	if a.From <= p.inlet.from {
		packet := habit.Packet{Number: a.Sequence, Levels: a, Rank: p.rank, Universes: s.expected, Gap: gap, AfterLoss: step > 1}
		vote = s.habit.Observe(&packet, &p.last, wait, now)
	}
	slipped := vote.Won() && c.slips >= slipsToRealign && c.slipAt == f.arrived
	// Counting means little for a sender that skips, so its signs are followed at once, unless its first two packets were swapped.
	signalled := s.record.skips() && vote.Unanimous() && (f.arrived > 1 || !c.signed)
	straggles := ahead == -1 && f.awaitsStragglers()
	switch r = opener; {
	case !f.open() && !straggles:
		if gap > habit.LeastPatience {
			s.record.idled()
		}
	case slipped:
		r = realigner
	case straggles:
		return straggler, ahead
	case ahead > 0 || signalled:
		if f.inBurst && s.runsOn(wait, now) {
			return member, 0
		}
	default:
		if f.split = f.split || gap >= wait; vote.Won() {
			c.slip(f.arrived)
		}
		return member, 0
	}
	if c.signed = vote.Won(); c.signed {
		c.slips = 0
	}
	return r, ahead
}

func (c *cut) slip(at int) {
	if c.slipAt != at {
		c.slips, c.slipAt = 0, at
	}
	c.slips++
}

// runsOn has the open frame take in the rest of a clump, where nothing shows
// which changes are whose. A flood is still cut once in each wait.
func (s *sender) runsOn(wait time.Duration, now habit.Moment) bool {
	f := &s.frame
	if !s.record.skips() || s.habit.Spreads() {
		return false
	}
	if !f.clump {
		f.clump, f.clumpAt = true, now
	}
	return now.Sub(f.clumpAt) < wait
}
