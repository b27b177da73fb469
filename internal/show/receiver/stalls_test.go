package receiver

import (
	"slices"
	"testing"
	"time"
)

// inEveryShow plays the simulation's senders over a network that is not in its
// table. Each show may have so many wrong pictures, and those of some habits a few more.
func inEveryShow(t *testing.T, apply func(*traffic), mostWrong int, more map[string]int) {
	t.Helper()
	for i := range senderHabits {
		habit := &senderHabits[i]
		for n, m := range habit.manners() {
			var sc score
			sc.play(t, m, networkFault{apply: apply}, uint64(n))
			if sc.wrong > max(mostWrong+more[habit.name], sc.lateFrames) || sc.backwards+sc.lastLooksMissed > 0 || sc.pictures < 20 {
				t.Errorf("%s, %d universes, manner %d: %+v", habit.name, m.universes, n, sc)
			}
		}
	}
}

// Without sequence numbers, a change of path inside a clump loses part of a frame.
const pathChange = 2

func TestClumpsAtEveryThirdBeaconTearNothing(t *testing.T) {
	inEveryShow(t, inClumps(3*beacon), 0, map[string]int{"Two interfaces, paced": pathChange})
}

func TestAStallThatOutlastsTheWaitTearsOnePicture(t *testing.T) {
	const twinsRelearned = 3
	inEveryShow(t, stalling(400*ms, 2*time.Second, time.Hour), 1,
		map[string]int{"Two interfaces, paced": pathChange, "Two protocols": twinsRelearned})
}

func TestOneLostPacketDoesNotLetEveryLaterStallTear(t *testing.T) {
	for _, send := range []emitter{unnumbered, byOneCounter, byDDP(ddpWrite)} {
		for lost := range 4 {
			var sc score
			sc.play(t, manner{universes: 4, period: 25 * ms, send: send}, networkFault{apply: func(tr *traffic) {
				tr.flights = slices.DeleteFunc(tr.flights, func(f flight) bool { return f.frame == 50 && f.id == 1+lost })
				stalling(60*ms, 240*ms, time.Second)(tr)
			}}, 1)
			if sc.wrong > 2 {
				t.Errorf("universe %d lost: %+v", 1+lost, sc)
			}
		}
	}
}

func TestALongStallDoesNotEndTheWaitForTheNext(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	stalled := func(frame byte, stall time.Duration) {
		d.send(1, fill(frame, 3)...)
		s.pass(stall)
		d.send(2, fill(frame, 3)...)
		d.send(3, fill(frame, 3)...)
	}
	bursts(d, 3, 10, 25*ms)
	stalled(11, time.Second)
	d.frame(12)
	s.pass(25 * ms)
	clear(s.frames)
	stalled(13, 100*ms)
	s.wantFrames(fill(13, 9))
}
