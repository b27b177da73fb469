package receiver

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pixelbridge/universe"
)

// pace sends frames spread evenly over a period, and returns the last level.
func pace(s *stage, from, frames int, period time.Duration, order []int, send func(id, frame int)) byte {
	for frame := from; frame < from+frames; frame++ {
		for _, id := range order {
			s.pass(period / time.Duration(len(order)))
			send(id, frame)
		}
	}
	return byte(from + frames - 1)
}

// wantWhole checks that each of so many frames was shown once, and whole.
func (s *stage) wantWhole(frames int) {
	s.t.Helper()
	if len(s.frames[0]) != frames || slices.ContainsFunc(s.frames[0], func(f []byte) bool { return slices.Min(f) != slices.Max(f) }) {
		s.t.Fatalf("frames %v, want %d whole ones", s.frames[0], frames)
	}
	clear(s.frames)
}

func TestPacedSenderIsLearnedAndLearnedAgain(t *testing.T) {
	for _, c := range []struct {
		numbered bool
		orders   [][]int
	}{
		{true, [][]int{{1, 2, 3, 4}, {3, 1, 4, 2}, {4, 3, 2, 1}, {2, 3, 4, 1}}},
		{false, [][]int{{1, 2, 3, 4}, {4, 3, 2, 1}, {1, 3, 2, 4}}},
	} {
		for _, setting := range []string{"", "[merge]\nframe_wait = '100ms'\n"} {
			s := newStage(t, setting+strip(1, 4, perUniverse(3)))
			send := func(id, frame int) {
				s.artNet(1, id, map[bool]int{true: frame}[c.numbered], fill(byte(frame), 3)...)
			}
			pace(s, 1, 1, 25*ms, []int{3, 4}, send)
			for n, order := range c.orders {
				period := time.Duration(50-10*n) * ms
				pace(s, 2+20*n, 6, period, order, send)
				clear(s.frames)
				s.want(fill(pace(s, 8+20*n, 14, period, order, send), 12)...)
				s.wantWhole(14)
			}
		}
	}
}

func TestFrameWaitThatIsSetAppliesToAPacedSender(t *testing.T) {
	for setting, wait := range map[string]time.Duration{"": 350 * ms, "[merge]\nframe_wait = '30ms'\n": 30 * ms} {
		s := newStage(t, noWaits+setting+threeUniverses)
		d := s.desk(1, 100)
		pace(s, 1, 10, 45*ms, []int{1, 2, 3}, func(id, frame int) { d.send(universe.ID(id), fill(byte(frame), 3)...) })
		d.send(1, 0, 0, 0)
		s.pass(wait - ms)
		s.want(fill(10, 9)...)
		s.pass(ms)
		s.want(0, 0, 0, 10, 10, 10, 10, 10, 10)
	}
}

func TestReloadKeepsAHabitAndItsOpenFrame(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	send := func(id, frame int) { s.artNet(1, id, 0, fill(byte(frame), 3)...) }
	pace(s, 1, 10, 45*ms, []int{1, 2, 3}, send)
	clear(s.frames)
	pace(s, 11, 1, 15*ms, []int{1}, send)
	s.configure(noWaits + threeUniverses + "brightness = 50\n")
	pace(s, 11, 1, 30*ms, []int{2, 3}, send)
	s.wantFrames(fill(10, 9), fill(11, 9))
}

func TestChangedUniversesWaitNoLongerThanTheFrameWait(t *testing.T) {
	for universes := 2; universes <= 6; universes++ {
		s := newStage(t, noWaits+strip(1, universes, perUniverse(3)))
		d, random, want := s.desk(1, 100), rand.New(rand.NewPCG(1, 2)), make([]byte, 3*universes)
		late := 0
		for frame := 1; frame <= 1000; frame++ {
			for id := range universes {
				if frame < 20 || random.IntN(2) == 0 {
					copy(want[3*id:], fill(byte(frame), 3))
					d.send(universe.ID(1+id), want[3*id:][:3]...)
				}
			}
			if s.pass(10 * ms); !slices.Equal(s.showing[0], want) {
				late++
			}
			s.pass(15 * ms)
		}
		if late > 1 { // the first that is short after the whole ones
			t.Errorf("%d universes: %d of 1000 frames were late", universes, late)
		}
	}
}

func TestSendersOfOneGroupLeaveEachOtherAlone(t *testing.T) {
	keys := "supply = 'psu'\n" + perUniverse(3)
	s := newStage(t, "[[supply]]\nname = 'psu'\nmax_current_ma = 5000\n"+strip(1, 3, keys)+strip(4, 2, keys)+strip(6, 2, keys))
	var level byte
	both := func(id, frame int) {
		s.artNet(1, id, 0, fill(byte(frame), 3)...)
		level++
		s.artNet(2, 4, 0, fill(level, 3)...)
		s.artNet(2, 5, 0, fill(level, 3)...)
		if frame > 10 && !slices.Equal(s.showing[1], fill(level, 6)) {
			t.Fatalf("the fast sender's output shows %v, want %d", s.showing[1], level)
		}
	}
	pace(s, 1, 10, 45*ms, []int{1, 2, 3}, both)
	clear(s.frames)
	s.incomplete = 0
	pace(s, 11, 20, 45*ms, []int{1, 2, 3}, both)
	if s.incomplete != 0 || len(s.frames[1]) != 60 || len(s.frames[2]) != 0 {
		t.Errorf("%d incomplete; %d and %d frames on the other outputs", s.incomplete, len(s.frames[1]), len(s.frames[2]))
	}
	s.wantWhole(20)
}

// callLog is a sink that writes down the order of its calls.
type callLog struct{ strings.Builder }

func (l *callLog) Load(int, []byte, time.Time) { l.WriteByte('L') }
func (*callLog) Dim(int, uint8)                {}
func (l *callLog) Show(int, bool)              { l.WriteByte('S') }

func TestOneFrameForManyOutputsIsLoadedAsOne(t *testing.T) {
	text, all := "", make([]int, 24)
	for i := range all {
		text, all[i] = text+strip(universe.ID(1+2*i), 2, perUniverse(3)+fmt.Sprintf("name = 'port%d'", i)), i
	}
	s, calls := newStage(t, text), &callLog{}
	settings, outputs := s.cfg, s.outputs
	s.Receiver = New(calls, s, s.hints.log)
	s.Configure(settings, outputs, [][]int{all}, s.now)
	calls.Reset()
	for id := 48; id > 0; id-- {
		s.artNet(1, id, 1, 1, 2, 3)
	}
	if want := strings.Repeat("L", 24) + strings.Repeat("S", 24); calls.String() != want {
		t.Errorf("calls = %s", calls)
	}
}

func TestTwoPacedSendersMergeWholeFrames(t *testing.T) {
	s := newStage(t, threeUniverses)
	both := func(id, frame int) {
		s.artNet(1, id, 0, byte(frame), 0, 0)
		s.artNet(2, 1+(id+1)%3, 0, 0, byte(frame+id/2), 0)
	}
	pace(s, 1, 10, 45*ms, []int{1, 2, 3}, both)
	clear(s.frames)
	pace(s, 11, 20, 45*ms, []int{1, 2, 3}, both)
	if len(s.frames[0]) != 40 || slices.ContainsFunc(s.frames[0], func(f []byte) bool { return !slices.Equal(f, slices.Repeat(f[:3], 3)) }) {
		t.Errorf("frames = %v", s.frames[0])
	}
}

func TestIdleDeskDoesNotTearASynchronisedShow(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d, idle := synced(s), s.desk(2, 100)
	for level := byte(2); level < 30; level++ {
		if level == 10 {
			clear(s.frames)
		}
		idle.send(2, 0, 0, 0)
		s.pass(12 * ms)
		d.frame(level)
		d.sync(900)
		s.pass(12 * ms)
	}
	s.wantWhole(20)
}

func TestSteadyTrafficAllocatesNothingAndSetsNoTimer(t *testing.T) {
	for _, habit := range senderHabits {
		habit.universes, habit.period, habit.send = 6, 25*ms, habit.sends[0]
		s := newStage(t, noWaits+strip(1, habit.universes, perUniverse(3)))
		settings, outputs := s.cfg, s.outputs
		s.Receiver = New(nowhere{}, s, s.hints.log)
		s.Configure(settings, outputs, nil, s.now)
		flights, start, wakes := habit.perform(rand.New(rand.NewPCG(1, 1))).flights, s.now, 0
		frames := func() {
			for end := flights[0].at + 10*habit.period; flights[0].at < end; flights = flights[1:] {
				at := start.Add(flights[0].at)
				if reached := !s.due.IsZero() && s.due.Before(at); reached {
					wakes++
				}
				s.pass(at.Sub(s.now))
				s.Handle(&flights[0].Datagram, s.now)
				s.due = s.Advance(s.now)
			}
		}
		frames()
		frames()
		wakes = 0
		// The merge and the hints look round about once a second.
		if allocations := testing.AllocsPerRun(15, frames); allocations != 0 || wakes > 20 && !habit.skips {
			t.Errorf("%s: %v allocations in 10 frames, %d wake-ups in 160", habit.name, allocations, wakes)
		}
	}
}

type nowhere struct{}

func (nowhere) Load(int, []byte, time.Time) {}
func (nowhere) Dim(int, uint8)              {}
func (nowhere) Show(int, bool)              {}
