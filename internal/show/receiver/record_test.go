package receiver

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pixelbridge/universe"
)

// bursts sends whole frames to so many universes, with a period after each.
func bursts(d *desk, universes, frames int, period time.Duration) {
	for frame := range frames {
		for id := range universes {
			d.send(universe.ID(1+id), fill(byte(1+frame), 3)...)
		}
		d.stage.pass(period)
	}
}

// change sends one universe, and reports whether it showed within the default frame wait.
func change(d *desk, id int, level byte, period time.Duration) (prompt bool) {
	d.send(universe.ID(id), fill(level, 3)...)
	d.stage.pass(10 * ms)
	prompt = d.stage.showing[0][3*(id-1)] == level
	d.stage.pass(period - 10*ms)
	return prompt
}

func TestOneUniverseInEachFrameIsNoPace(t *testing.T) {
	for universes := 2; universes <= 6; universes++ {
		for _, period := range []time.Duration{20 * ms, 25 * ms, 40 * ms, 100 * ms} {
			for _, whole := range []int{1, 4, 40} {
				s := newStage(t, noWaits+strip(1, universes, perUniverse(3)))
				d := s.desk(1, 100)
				bursts(d, universes, whole, period)
				for frame := range 100 {
					if !change(d, 1+frame%universes, byte(100+frame), period) && frame >= 2*universes {
						t.Fatalf("%d universes every %v after %d bursts: frame %d was late", universes, period, whole, frame)
					}
				}
			}
		}
	}
}

func TestSenderThatRepeatsLevelsIsPacedWhateverItsBeatWas(t *testing.T) {
	s := newStage(t, noWaits+strip(1, 2, perUniverse(3)))
	d := s.desk(1, 100)
	bursts(d, 2, 20, 25*ms)
	send := func(id, frame int) { d.send(universe.ID(id), fill(byte(max(frame, 30)), 3)...) }
	pace(s, 21, 20, 50*ms, []int{1, 2}, send)
	clear(s.frames)
	pace(s, 41, 20, 50*ms, []int{1, 2}, send)
	s.wantWhole(20)
}

func TestSenderOfChangesIsWaitedForOnceAtMost(t *testing.T) {
	for period, want := range map[time.Duration]int{25 * ms: 1, 900 * ms: 0} {
		s := newStage(t, noWaits+threeUniverses)
		d, late := s.desk(1, 100), 0
		for range 20 {
			bursts(d, 3, 30, period)
			if !change(d, 1, 200, 400*ms) {
				late++
			}
			s.want(200, 200, 200, 30, 30, 30, 30, 30, 30)
		}
		if late != want {
			t.Errorf("whole frames every %v: %d changes were late, want %d", period, late, want)
		}
	}
}

func TestSenderThatChangesItsHabitIsLearnedAgain(t *testing.T) {
	for _, numbers := range []func(frame int) int{func(int) int { return 0 }, func(frame int) int { return 1 + frame%255 }} {
		for _, universes := range []int{3, 5, 24} {
			s, random := newStage(t, strip(1, universes, perUniverse(3))), rand.New(rand.NewPCG(1, 2))
			order, frame := make([]int, universes), 0
			for i := range order {
				order[i] = 1 + i
			}
			for range 60 {
				period := time.Duration(15+random.IntN(36)) * ms
				spread := []time.Duration{period / 100, period * 6 / 10, period}[random.IntN(3)]
				if random.IntN(2) == 0 {
					slices.Reverse(order)
				}
				s.pass([]time.Duration{0, 70 * ms, time.Second}[random.IntN(3)])
				for n, skip := 0, random.IntN(universes); n < 30; n, skip = n+1, 0 {
					if frame++; n == 15 {
						clear(s.frames)
					}
					pace(s, frame, 1, spread, order[skip:], func(id, frame int) { s.artNet(1, id, numbers(frame), fill(byte(frame), 3)...) })
					s.pass(period - spread)
				}
				s.wantWhole(15)
			}
		}
	}
}

func TestBurstInAnOrderOfItsOwnSurvivesClumps(t *testing.T) {
	habit := manner{universes: 5, period: 25 * ms, send: unnumbered, order: func(_ *traffic, ids []int) { copy(ids, []int{3, 5, 1, 4, 2}) }}
	tr := habit.perform(rand.New(rand.NewPCG(1, 1)))
	inClumps(beacon)(tr)
	tr.missed = 100 // only the pauses between clumps show where its frames begin
	var sc score
	if sc.judge(t, tr); sc.wrong > 0 || sc.pictures < showFrames/2 {
		t.Errorf("%+v", sc)
	}
}

func TestTwoSwapsInARowTearNothing(t *testing.T) {
	s := newStage(t, noWaits+strip(1, 2, perUniverse(3)))
	d := s.desk(1, 100)
	d.next[2] = 77
	send := func(id, frame int) { d.send(universe.ID(id), fill(byte(frame), 3)...) }
	pace(s, 1, 20, 25*ms, []int{1, 2}, send)
	clear(s.frames)
	pace(s, 21, 2, 25*ms, []int{2, 1}, send)
	pace(s, 23, 8, 25*ms, []int{1, 2}, send)
	s.wantWhole(10)
}

func TestALostPacketDoesNotEndTheWaitForAStall(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	bursts(d, 3, 10, 25*ms)
	d.send(1, fill(11, 3)...)
	d.next[2]++
	d.send(3, fill(11, 3)...)
	s.pass(25 * ms)
	s.want(11, 11, 11, 10, 10, 10, 11, 11, 11)
	d.frame(12)
	s.pass(25 * ms)
	clear(s.frames)
	d.send(1, fill(13, 3)...)
	s.pass(120 * ms)
	d.send(2, fill(13, 3)...)
	d.send(3, fill(13, 3)...)
	s.wantFrames(fill(13, 9))
}

func TestAStillUniverseWithAStuckNumberIsNoCopy(t *testing.T) {
	s := newStage(t, strip(1, 2, perUniverse(3)))
	for frame := range byte(20) {
		s.artNet(1, 1, 1, fill(frame, 3)...)
		s.artNet(1, 2, 1, fill(7, 3)...)
		if frame > 5 {
			s.want(frame, frame, frame, 7, 7, 7)
		}
		s.pass(25 * ms)
	}
}

func TestTheStillSecondPieceOfAUniverseIsNoCopy(t *testing.T) {
	s := newStage(t, withDDP+strip(1, 4, perUniverse(6)))
	for frame := range byte(20) {
		s.sendDDP(ddpWrite, 0, fill(frame, 9)...)
		s.sendDDP(ddpWrite, 9, 7, 7, 7)
		s.want(append(fill(frame, 9), 7, 7, 7)...)
		s.pass(25 * ms)
	}
}
