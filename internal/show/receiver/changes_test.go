package receiver

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pixelbridge/universe"
)

// numberings are ways to send a universe of a frame.
func numberings(s *stage) map[string]func(id, frame int) {
	d := s.desk(1, 100)
	own := func(id, frame int) { d.send(universe.ID(id), fill(byte(frame), 3)...) }
	return map[string]func(id, frame int){
		"own counters":  own,
		"frame numbers": func(id, frame int) { d.next[universe.ID(id)] = uint8(frame); own(id, frame) },
		"unnumbered":    func(id, frame int) { s.artNet(1, id, 0, fill(byte(frame), 3)...) },
	}
}

// inEachNumbering runs a show on four universes.
func inEachNumbering(t *testing.T, show func(s *stage, send func(id, frame int))) {
	t.Helper()
	for _, name := range []string{"own counters", "frame numbers", "unnumbered"} {
		t.Run(name, func(t *testing.T) {
			s := newStage(t, noWaits+strip(1, 4, perUniverse(3)))
			show(s, numberings(s)[name])
		})
	}
}

// lateChanges sends the universes that pick gives for each of 100 frames, and counts the frames not shown within the wait.
func lateChanges(s *stage, send func(id, frame int), period time.Duration, pick func(frame int) []int) (late int) {
	for frame := 41; frame <= 140; frame++ {
		ids := pick(frame)
		for _, id := range ids {
			send(id, frame)
		}
		s.pass(frameWait)
		if slices.ContainsFunc(ids, func(id int) bool { return s.showing[0][3*(id-1)] != byte(frame) }) {
			late++
		}
		s.pass(period - frameWait)
	}
	return late
}

func TestASenderThatTurnsToChangesIsSoonPromptAgain(t *testing.T) {
	inTurn := func(frame int) []int { return []int{1 + frame%4} }
	atRandom := func(frame int) []int {
		random := rand.New(rand.NewPCG(uint64(frame), 1))
		return slices.DeleteFunc([]int{1, 2, 3, 4}, func(int) bool { return random.IntN(2) == 0 })
	}
	for name, c := range map[string]struct {
		spread, period time.Duration
		pick           func(int) []int
		mostLate       int
	}{
		"bursts, then in turn":           {0, 25 * ms, inTurn, 8},
		"bursts, then in turn at 60 fps": {0, 16700 * time.Microsecond, inTurn, 8},
		"paced, then now and then":       {30 * ms, 400 * ms, inTurn, 1},
		"paced, then in turn at 5 fps":   {30 * ms, 200 * ms, inTurn, 9},
		"paced, then two universes":      {30 * ms, 25 * ms, func(int) []int { return []int{1, 2} }, 6},
		"paced, then at random":          {30 * ms, 25 * ms, atRandom, 8},
	} {
		t.Run(name, func(t *testing.T) {
			inEachNumbering(t, func(s *stage, send func(id, frame int)) {
				for frame := 1; frame <= 40; frame++ {
					pace(s, frame, 1, c.spread, []int{1, 2, 3, 4}, send)
					s.pass(30*ms - c.spread)
				}
				if late := lateChanges(s, send, c.period, c.pick); late > c.mostLate {
					s.t.Errorf("%d of 100 frames were late", late)
				}
			})
		})
	}
}

func TestUniversesAtTwoRatesDoNotWaitForEachOther(t *testing.T) {
	type burst struct {
		at           time.Duration
		first, frame int
	}
	for _, slower := range []time.Duration{33333 * time.Microsecond, 26316 * time.Microsecond} {
		var bursts []burst
		for frame := 1; frame <= 200; frame++ {
			bursts = append(bursts, burst{time.Duration(frame) * 25 * ms, 1, frame}, burst{time.Duration(frame)*slower + 3*ms, 3, frame})
		}
		slices.SortFunc(bursts, func(a, b burst) int { return cmp.Compare(a.at, b.at) })
		inEachNumbering(t, func(s *stage, send func(id, frame int)) {
			start, late := s.now, 0
			for i, b := range bursts[:300] {
				s.pass(start.Add(b.at).Sub(s.now))
				send(b.first, b.frame)
				send(b.first+1, b.frame)
				if bursts[i+1].at-b.at > frameWait {
					if s.pass(frameWait); i > 60 && s.showing[0][3*(b.first-1)] != byte(b.frame) {
						late++
					}
				}
			}
			if late > 1 {
				s.t.Errorf("beside a period of %v, %d bursts were late", slower, late)
			}
		})
	}
}

func TestTenFramesASecondMayBePaced(t *testing.T) {
	inEachNumbering(t, func(s *stage, send func(id, frame int)) {
		pace(s, 1, 8, 100*ms, []int{1, 2, 3, 4}, send)
		clear(s.frames)
		pace(s, 9, 20, 100*ms, []int{1, 2, 3, 4}, send)
		s.wantWhole(20)
	})
}

func TestBurstsThatTurnToAPaceAreLearnedAgain(t *testing.T) {
	inEachNumbering(t, func(s *stage, send func(id, frame int)) {
		for frame := 1; frame <= 60; frame++ {
			pace(s, frame, 1, 0, []int{1, 2, 3, 4}, send)
			s.pass(25 * ms)
		}
		pace(s, 61, 6, 50*ms, []int{1, 2, 3, 4}, send)
		clear(s.frames)
		pace(s, 67, 20, 50*ms, []int{1, 2, 3, 4}, send)
		s.wantWhole(20)
	})
}

func TestChangesInTurnWithAnUnevenBeatAreNoPace(t *testing.T) {
	inEachNumbering(t, func(s *stage, send func(id, frame int)) {
		for frame := 1; frame <= 30; frame++ {
			pace(s, frame, 1, 0, []int{1, 2, 3, 4}, send)
			s.pass(25 * ms)
		}
		random, late := rand.New(rand.NewPCG(1, 1)), 0
		for frame := 31; frame <= 230; frame++ {
			send(1+frame%4, frame)
			if s.pass(frameWait); s.showing[0][3*(frame%4)] != byte(frame) {
				late++
			}
			s.pass(14*ms + time.Duration(random.IntN(2000))*time.Microsecond)
		}
		if late > 8 {
			s.t.Errorf("%d of 200 frames were late", late)
		}
	})
}
