package receiver

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

const (
	// learningFrames are not judged.
	learningFrames = 20
	frameWait      = 10 * ms // the default
)

// score is what became of some shows.
type score struct {
	lost, lateFrames                            int
	pictures, wrong, backwards, lastLooksMissed int
	// delay is the longest that a frame took to show after its last packet.
	delay time.Duration
	// oversleeps is how late the receiver's timer is in these shows.
	oversleeps time.Duration
}

// judge plays the traffic to a receiver and looks at every picture.
func (sc *score) judge(t *testing.T, tr *traffic) {
	t.Helper()
	s := newStage(t, noWaits+withDDP+strip(1, tr.universes, perUniverse(3)))
	s.oversleeps = sc.oversleeps
	start, learning := s.now, true
	sent := map[int]time.Time{} // by frame
	for i := range tr.flights {
		f := &tr.flights[i]
		s.pass(start.Add(f.at).Sub(s.now))
		if learning && f.frame > learningFrames+tr.missed {
			learning, s.shownAt = false, nil
			clear(s.frames)
		}
		s.Handle(&f.Datagram, s.now)
		s.due, sent[f.frame] = s.Advance(s.now), s.now
	}
	if s.pass(5 * time.Second); !bytes.Equal(s.showing[0], tr.pictures[showFrames-1]) {
		sc.lastLooksMissed++
	}
	frameOf := func(pixel []byte) int { return int(pixel[0])<<8 | int(pixel[1]) }
	before := make([]byte, 3*tr.universes)
	for n, picture := range s.frames[0] {
		if bytes.Equal(picture, before) {
			continue
		}
		newest, back := 1, false
		for at := 0; at < len(picture); at += 3 {
			newest = max(newest, frameOf(picture[at:]))
			// A pixel that spells no frame is a merge of two, which is wrong but has no age.
			back = back || frameOf(picture[at:]) < frameOf(before[at:]) && before[at+1] == ^before[at+2]
		}
		if back {
			sc.backwards++
		}
		if newest > showFrames || !bytes.Equal(picture, tr.pictures[newest-1]) {
			sc.wrong++
		} else if n > 0 {
			sc.delay = max(sc.delay, s.shownAt[n].Sub(sent[newest]))
		}
		sc.pictures, before = sc.pictures+1, picture
	}
}

// play judges one show over one network.
func (sc *score) play(t *testing.T, h manner, fault networkFault, seed uint64) {
	t.Helper()
	tr := h.perform(rand.New(rand.NewPCG(seed, uint64(h.universes))))
	sent := slices.Clone(tr.flights)
	fault.apply(tr)
	if sc.lost += len(sent) - len(tr.flights); h.skips {
		sc.lateFrames += tr.lateFrames()
		tr.forgiveLostChanges(sent)
	}
	sc.judge(t, tr)
}
