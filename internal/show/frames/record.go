package frames

const (
	// A sender is relied on after this many whole frames in a row. If it then leaves
	// a universe out, which makes one picture late, it takes a minute's frames more.
	enoughWholes, probation = 4, 2400
	// shortWeight is the whole frames that make up for a short one.
	shortWeight = 4
	wariness    = 40 // frames
)

// record is what a sender's past frames say about a short one. It may be all
// that has changed, or the network may be holding up the rest.
type record struct {
	wholes    int  // frames in a row; negative after short ones
	shortness int  // rises with each frame that lacks a universe, and falls with each that does not
	lastWhole bool // the latest frame lacked none
	unexcused int  // the parts that it lacked, if it ended the sender's being reliable
	splits    int  // frames in a row with a long silence inside, up to 2
	wary      int  // frames until the last that came in a clump, or not in rising order, is forgotten
}

// reliable senders have shown that they send every universe in every frame.
func (r *record) reliable() bool { return r.wholes >= enoughWholes }

// wholeBursts reports whether a reliable sender's frames come at once. Two that do not
// are no accident: the sender spreads its frames, or changes its universes in turn.
func (r *record) wholeBursts() bool { return r.reliable() && r.splits < 2 }

// skips reports whether frames have lately lacked universes more often than by accident.
func (r *record) skips() bool { return r.shortness > shortWeight }

// idled follows a long silence. Keep-alives are whole from any sender, so they prove nothing.
func (r *record) idled() { r.wholes = min(r.wholes, 0) }

// excuse follows a packet whose number shows that the network lost the one before.
func (r *record) excuse() {
	if r.unexcused--; r.unexcused == 0 {
		r.acquit()
	}
}

// acquit follows proof that the network was to blame for the last short frame.
func (r *record) acquit() {
	if !r.skips() {
		r.wholes, r.shortness = enoughWholes, 0
	}
}

// add takes a frame that has ended, and the parts that it should have had.
func (r *record) add(f *frame, expected int) {
	r.unexcused = 0
	if r.splits = min(r.splits+1, 2); !f.split {
		r.splits = 0
	}
	if r.wary = max(r.wary-1, 0); f.clump || f.strayed {
		r.wary = wariness
	}
	if r.lastWhole = f.arrived == expected && f.owed <= 0 && !f.clump; r.lastWhole {
		r.wholes, r.shortness = min(r.wholes+1, enoughWholes), max(r.shortness-1, 0)
		return
	}
	switch r.shortness = min(r.shortness+shortWeight, 3*shortWeight); {
	case r.reliable():
		r.wholes, r.unexcused = -probation, expected-f.arrived+f.owed
	case r.skips():
		r.wholes = max(min(r.wholes, 0)-shortWeight, -probation)
	default: // a show is joined in the middle of a frame
		r.wholes = min(r.wholes, 0)
	}
}
