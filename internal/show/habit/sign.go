package habit

// signSet holds signs, each of which may mean that a packet begins a frame.
type signSet uint8

// The signs, as bits of a signSet and as places in an array.
const (
	afterPause = iota // the packet comes after a longer gap than most
	newNumber         // its sequence number is not that of the packet before
	turnsBack         // it goes back in the sender's order of universes
	isFirst           // it is for the lowest universe, or the highest if the sender counts down
	signs
)

func (s signSet) with(sign uint, shows bool) signSet {
	if shows {
		s |= 1 << sign
	}
	return s
}

func (s signSet) has(sign uint) bool { return s>>sign&1 != 0 }

// votes decide between trusted signs that disagree. The pause outvotes the numbers,
// and the numbers outvote the order, but those two together outvote the pause.
var votes = [signs]int{afterPause: 5, newNumber: 4, turnsBack: 2, isFirst: 1}

// Ballot is the votes for and against a packet's beginning a frame.
type Ballot struct{ ayes, noes int }

// Won reports whether most votes are for it.
func (b Ballot) Won() bool { return b.ayes > b.noes }

// Unanimous reports whether all are.
func (b Ballot) Unanimous() bool { return b.ayes > 0 && b.noes == 0 }

// A packet that fits a sign earns it one point of trust.
const (
	enoughTrust = 4
	// leastTrust takes longer to make up than a sender that shuffles keeps one order by chance.
	leastTrust = -32
	// framesOfTrust, the most that is kept, outlast a run of accidents.
	framesOfTrust = 16
	// One accident makes several misfits in a row, so the first costs most.
	firstMisfit, nextMisfit = 10, 2
	// longestStretch keeps the counts from overflowing when a sign never comes.
	longestStretch = 1 << 20
)

// A trial cuts a sender's traffic at one sign, and scores the stretches between. Where the
// sign is true, each stretch has the universes of the one before, and none of them twice.
type trial struct {
	length, previous int  // of the open stretch and the one before, in packets
	spoiled, missed  bool // a universe has come twice in the open stretch; or did in the one before
	fits             int  // packets in a row
	trust            int
}

func (t *trial) trusted() bool { return t.trust >= enoughTrust }

type trials [signs]trial

// cut begins a stretch for each sign that shows.
func (ts *trials) cut(shown signSet) {
	for sign := range uint(signs) {
		if t := &ts[sign]; shown.has(sign) {
			t.length, t.previous, t.spoiled, t.missed = 0, t.length, false, t.spoiled
		}
	}
}

// score takes a packet whose universe last came so many packets ago; zero for no evidence. Trust falls no lower than least.
func (ts *trials) score(ago, universes, least int) {
	most := max(framesOfTrust*universes, -2*leastTrust)
	for sign := range ts {
		t := &ts[sign]
		length := t.length
		t.length = min(length+1, longestStretch)
		t.spoiled = t.spoiled || ago > 0 && ago <= length
		switch {
		case !t.spoiled && ago <= length+t.previous:
			if ago > 0 && t.previous > 1 { // a universe that comes alone fits any sign
				t.fits, t.trust = min(t.fits+1, longestStretch), min(t.trust+1, most)
			}
		case t.fits > 0:
			t.fits, t.trust = 0, max(t.trust-firstMisfit, least)
		case t.trust > least:
			if t.trust = max(t.trust-nextMisfit, least); length > 2*universes { // the sender has given the sign up
				t.trust = min(t.trust, 0)
			}
		}
	}
}

// vote asks the trusted signs. Steady says that one in favour has fitted all of the frame before.
func (ts *trials) vote(shown signSet) (vote Ballot, steady bool) {
	for sign := range uint(signs) {
		switch t := &ts[sign]; {
		case !t.trusted():
		case !shown.has(sign):
			vote.noes += votes[sign]
		case t.missed: // a sign that has just missed a frame yields to any other
			vote.ayes++
		default:
			vote.ayes, steady = vote.ayes+votes[sign], steady || t.fits > t.previous
		}
	}
	return vote, steady
}
