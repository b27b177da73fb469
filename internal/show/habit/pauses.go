package habit

import "time"

const (
	// jitter is the shortest gap that says anything about a sender.
	jitter = 300 * time.Microsecond
	// regularPauses in a row before one universe are more than beacons cut from a spread sender by chance.
	regularPauses = 16
)

// pauses is where a sender's longest gaps come.
type pauses struct {
	before     int // the rank that has lately followed them
	regularity int // how steadily it has
}

// precede takes a packet whose universe last came so many packets ago. It reports whether its gap is a
// quarter above the mean of those since. A clump has no gaps, so there the universe that follows the pauses stands for one.
func (s *pauses) precede(p *Packet, ago int, last *Trace, now Moment) bool {
	switch {
	case p.Gap <= jitter:
		return p.Rank == s.before && s.regularity >= regularPauses
	case ago > 0 && (p.Gap-jitter)*time.Duration(4*ago) <= 5*now.Sub(last.At):
		return false
	case p.Rank == s.before:
		s.regularity = min(s.regularity+1, 3*regularPauses)
	default:
		if s.regularity -= regularPauses; s.regularity < 0 {
			s.before, s.regularity = p.Rank, 0
		}
	}
	return true
}
