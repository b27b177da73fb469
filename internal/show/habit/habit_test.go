package habit

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

const ms = time.Millisecond

// desk sends frames to a habit.
type desk struct {
	Habit
	traces [8]Trace
	now    Moment
	frames uint8
	// number gives a packet's sequence number; nil for none.
	number func(frame uint8, rank int) uint8
}

func (*desk) Unchanged() bool { return false }

func byFrame(frame uint8, _ int) uint8 { return frame }

// send plays a frame's ranks a gap apart, after a pause, and returns those that the signs voted for.
func (d *desk) send(pause, gap time.Duration, ranks ...int) (begins []int) {
	d.frames++
	for _, rank := range ranks {
		p := Packet{Levels: d, Rank: rank, Universes: len(ranks), Gap: pause}
		if d.number != nil {
			p.Number = d.number(d.frames, rank)
		}
		if d.now, pause = d.now+Moment(pause), gap; d.Observe(&p, &d.traces[rank], 10*ms, d.now).Won() {
			begins = append(begins, rank)
		}
	}
	return begins
}

func TestSignsFindTheFirstUniverse(t *testing.T) {
	lateStart := func(frame uint8, rank int) uint8 { return frame + uint8(rank/2) }
	for name, c := range map[string]struct {
		pause, gap time.Duration
		number     func(uint8, int) uint8
		ranks      []int
		spreads    bool
	}{
		"a pause":                 {15 * ms, 0, nil, []int{2, 0, 3, 1}, false},
		"a slight pause":          {16 * ms, 9 * ms, nil, []int{1, 0}, false},
		"numbers":                 {6 * ms, 6 * ms, byFrame, []int{2, 3, 0, 1}, true},
		"a rising order":          {6 * ms, 6 * ms, nil, []int{0, 1, 2, 3}, true},
		"a falling order":         {6 * ms, 6 * ms, nil, []int{3, 2, 1, 0}, true},
		"the lowest of any order": {6 * ms, 6 * ms, nil, []int{0, 1, 4, 5, 2, 3}, true},
		"a pause against numbers": {15 * ms, 0, lateStart, []int{0, 1, 2, 3}, false},
	} {
		d := &desk{number: c.number}
		d.send(time.Second, c.gap, c.ranks...)
		for frame := 2; frame < 300; frame++ {
			begins := d.send(c.pause, c.gap, c.ranks...)
			if frame > 7 && (!slices.Equal(begins, c.ranks[:1]) || d.Spreads() != c.spreads) {
				t.Fatalf("%s, frame %d: begins at %v, spreads %t", name, frame, begins, d.Spreads())
			}
		}
	}
}

func TestAShuffledOrderIsNoSign(t *testing.T) {
	for universes := 2; universes <= 8; universes++ {
		d, random := &desk{}, rand.New(rand.NewPCG(1, 2))
		for frame := range 2000 {
			if begins := d.send(5*ms, 5*ms, random.Perm(universes)...); frame > 20 && len(begins) > 0 {
				t.Fatalf("%d universes, frame %d: begins at %v", universes, frame, begins)
			}
		}
	}
}

func TestOneStallIsNoPaceButTwoLengthenThePatience(t *testing.T) {
	d := &desk{number: byFrame, now: Moment(time.Hour)}
	for range 60 {
		d.send(15*ms, 0, 0, 1)
	}
	for stall, want := range []bool{false, true} {
		d.send(15*ms, 300*ms, 0, 1)
		d.send(0, 0, 0, 1)
		if d.send(0, 0, 0, 1); d.Spreads() != want {
			t.Errorf("after stall %d: spreads %t", 1+stall, d.Spreads())
		}
	}
	if d.Patience() != 600*ms {
		t.Errorf("patience = %v", d.Patience())
	}
	for range 3 {
		d.send(15*ms, 0, 0, 1)
	}
	if d.Spreads() || d.Patience() != LeastPatience {
		t.Errorf("the stalls are not forgotten: patience %v", d.Patience())
	}
}
