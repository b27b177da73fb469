package receiver

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"pixelbridge/test/proptest"
	"pixelbridge/universe"
)

func TestBurstInAnyOrderIsOneFrameAtOnce(t *testing.T) {
	proptest.Check(t, func(r *rapid.T) {
		size := rapid.IntRange(3, 512).Draw(r, "channels per universe")
		start := rapid.IntRange(1, size).Draw(r, "start channel")
		pixels := rapid.IntRange(1, 3*size).Draw(r, "pixels")
		s := newStage(t, noWaits+strip(5, pixels, perUniverse(size)+setting("channel", start)))
		show := make([]byte, start-1+3*pixels)
		for i := range show {
			show[i] = byte(1 + i%253)
		}
		parts := slices.Collect(slices.Chunk(show, size))
		order := make([]int, len(parts))
		for i := range order {
			order[i] = i
		}
		d := s.desk(1, 100)
		for _, n := range rapid.Permutation(order).Draw(r, "order") {
			d.send(universe.ID(5+n), parts[n]...)
		}
		s.wantFrames(show[start-1:])
	})
}

func TestMissingUniverseDelaysTheRestBriefly(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	d.frame(1)
	d.send(1, 2, 2, 2)
	d.send(3, 2, 2, 2)
	s.pass(9 * ms)
	s.wantFrames(fill(1, 9))
	s.pass(ms)
	s.wantFrames([]byte{2, 2, 2, 1, 1, 1, 2, 2, 2})
	d.frame(3)
	s.wantFrames(fill(3, 9))
	if s.incomplete != 1 {
		t.Errorf("%d incomplete frames, want 1", s.incomplete)
	}
}

func TestUniversesThatNobodySendsAreSoonNotWaitedFor(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	s.during(300*ms, func() { d.send(1, 1, 1, 1) })
	d.send(1, 2, 2, 2)
	s.want(2, 2, 2, 0, 0, 0, 0, 0, 0)
	if s.incomplete != 4 {
		t.Errorf("%d incomplete frames, want 4", s.incomplete)
	}
}

func TestNextFrameFlushesAnIncompleteOneButADuplicateDoesNot(t *testing.T) {
	s := newStage(t, threeUniverses)
	s.artNet(1, 1, 0, 1, 1, 1)
	s.artNet(1, 1, 0, 1, 1, 1)
	s.artNet(1, 2, 0, 1, 1, 1)
	s.wantFrames()
	s.artFrame(2)
	s.wantFrames([]byte{1, 1, 1, 1, 1, 1, 0, 0, 0}, fill(2, 9))
}

func TestFastSenderIsRealignedAfterALostPacket(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	d.send(2, 1, 1, 1)
	d.send(3, 1, 1, 1)
	for level := byte(2); level < 20; level++ {
		s.pass(4 * ms)
		clear(s.frames)
		d.frame(level)
		if level > 6 {
			s.wantFrames(fill(level, 9))
		}
	}
}

func TestStandbyPacketsDoNotCompleteAFrame(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	main, backup := s.desk(1, 150), s.desk(2, 50)
	main.frame(1)
	backup.frame(9)
	s.settles(fill(1, 9)...)
	clear(s.frames)
	main.send(1, 2, 2, 2)
	backup.frame(8)
	main.send(2, 2, 2, 2)
	main.send(3, 2, 2, 2)
	s.wantFrames(fill(2, 9))
}

func TestOutputsAreFramedApartUnlessTheyShareALimitedSupply(t *testing.T) {
	const shared = "supply = 'psu'"
	s := newStage(t, noWaits+"[[supply]]\nname = 'psu'\nmax_current_ma = 500\n"+strip(1, 1, shared)+strip(2, 1, shared)+strip(1, 1, ""))
	d := s.desk(1, 100)
	d.send(1, 1, 1, 1)
	if len(s.frames[0]) != 0 || len(s.frames[2]) != 1 {
		t.Fatalf("frames = %v, want one on the third output alone", s.frames)
	}
	d.send(2, 2, 2, 2)
	s.wantFrames(fill(1, 3))
}

func TestBlackAfterADelay(t *testing.T) {
	s := newStage(t, noWaits+strip(1, 1, "on_loss = 'black'\nloss_delay = '3s'"))
	d := s.desk(1, 100)
	d.send(1, 200, 100, 50)
	d.terminate(1)
	s.pass(2999 * ms)
	s.want(200, 100, 50)
	s.pass(ms)
	s.want(0, 0, 0)
}

func TestFadeFallsSteadilyAndEnds(t *testing.T) {
	s := newStage(t, noWaits+strip(1, 1, "on_loss = 'fade'\nloss_delay = '1s'\nfade_time = '2s'"))
	d := s.desk(1, 100)
	d.send(1, 200, 100, 50)
	d.terminate(1)
	s.pass(2 * time.Second)
	s.want(100, 50, 25)
	s.pass(time.Second)
	s.want(0, 0, 0)
	if !slices.IsSortedFunc(s.frames[0], func(a, b []byte) int { return int(b[0]) - int(a[0]) }) || len(s.frames[0]) < 100 {
		t.Errorf("the fade was %v", s.frames[0])
	}
	if s.pass(time.Second); !s.due.IsZero() {
		t.Error("a timer still runs after the fade")
	}
	d.send(1, 7, 7, 7)
	s.want(7, 7, 7)
}

func TestFadeTreatsTwoChannelsAsOneWideValue(t *testing.T) {
	s := newStage(t, noWaits+strip(1, 1, "input = 'rgb16'\non_loss = 'fade'\nchannels_per_universe = 512\nchannel = 512"))
	d := s.desk(1, 100)
	d.send(1, append(make([]byte, 511), 1)...)
	d.send(2, 0, 3, 0, 0, 8)
	d.terminate(1)
	d.terminate(2)
	s.pass(1010 * ms) // half-way, give or take a step
	if red := int(s.showing[0][0])<<8 | int(s.showing[0][1]); red < 126 || red > 130 {
		t.Errorf("half of 256 is %d", red)
	}
}

func TestReloadKeepsSourcesAndLosses(t *testing.T) {
	const black = "on_loss = 'black'"
	s := newStage(t, strip(1, 1, black)+strip(2, 1, black))
	d := s.desk(1, 100)
	s.during(2*time.Second, func() { d.send(1, 1, 2, 3, 4, 5, 6); d.send(2, 9, 9, 9) })
	d.terminate(2)
	s.pass(time.Second)
	clear(s.frames)

	s.configure(strip(1, 2, black) + strip(2, 1, "on_loss = 'fade'\nfade_time = '1s'"))
	s.wantFrames([]byte{1, 2, 3, 4, 5, 6})
	if !slices.Equal(s.showing[1], fill(0, 3)) {
		t.Errorf("the lost look came back: %v", s.showing[1])
	}
	d.send(1, fill(7, 6)...) // no new sampling period
	s.want(fill(7, 6)...)
}
