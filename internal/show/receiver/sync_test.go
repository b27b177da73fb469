package receiver

import (
	"maps"
	"net/netip"
	"slices"
	"testing"
	"time"

	"pixelbridge/universe"
)

// synced returns a desk whose sync on address 900 is established, showing level 1.
func synced(s *stage) *desk {
	d := s.desk(1, 100)
	d.SyncAddress = 900
	d.frame(1)
	s.wantFrames(fill(1, 9)) // at once, until a first sync arrives
	d.sync(900)
	return d
}

func TestHeldDataShowsOnItsSyncAndOnlyThen(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	d.frame(2)
	d.sync(901)
	d.sync(0)
	s.pass(2 * time.Second)
	s.wantFrames()
	d.sync(900)
	s.wantFrames(fill(2, 9))

	d.send(2, 3, 3, 3) // a sync needs no whole burst
	d.sync(900)
	s.wantFrames([]byte{2, 2, 2, 3, 3, 3, 2, 2, 2})
	if got := s.Table().SyncAddresses(); !slices.Equal(got, []universe.ID{900}) {
		t.Errorf("sync groups to join = %v", got)
	}
	s.pass(time.Minute)
	if got := s.Table().SyncAddresses(); len(got) != 0 {
		t.Errorf("sync groups to join = %v after the source has gone", got)
	}
}

func TestSyncHeardBeforeAnyDataCounts(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := s.desk(1, 100)
	d.SyncAddress = 900
	d.sync(900)
	d.frame(1)
	s.pass(time.Second)
	s.wantFrames()
	d.sync(900)
	s.wantFrames(fill(1, 9))
}

func TestSyncAddressZeroDiscardsHeldData(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	d.frame(2)
	d.SyncAddress = 0
	d.frame(3)
	d.sync(900)
	s.pass(time.Second)
	s.wantFrames(fill(3, 9))
}

func TestSyncHasItsOwnSequence(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	d.frame(2)
	d.syncs-- // a duplicate of the last
	d.sync(900)
	s.wantFrames()
	d.sync(900)
	s.wantFrames(fill(2, 9))
}

func TestSyncLoss(t *testing.T) {
	const freeze = "on_sync_loss = 'freeze'\n"
	for _, c := range []struct {
		setting string
		forced  bool
		want    byte
	}{{"", false, 2}, {"", true, 2}, {freeze, false, 1}, {freeze, true, 2}} {
		s := newStage(t, noWaits+c.setting+threeUniverses)
		d := synced(s)
		d.ForceSync = c.forced
		s.during(2500*ms, func() { d.frame(2) })
		s.wantFrames()
		s.settles(fill(c.want, 9)...)
		d.frame(c.want * 2)
		s.want(fill(c.want*c.want, 9)...)

		d.sync(900)
		d.frame(7)
		s.settles(fill(c.want*2, 9)...)
	}
}

func TestMergingBypassesSyncButAStandbyDoesNot(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	s.desk(2, 50).frame(9)
	d.frame(2)
	s.settles(fill(1, 9)...)

	s.desk(3, 100).frame(0)
	s.settles(fill(2, 9)...)
	d.frame(3)
	s.want(fill(3, 9)...)
}

func TestAnotherBoxMaySendTheSync(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d, clock := s.desk(1, 100), s.desk(2, 100)
	d.SyncAddress = 900
	d.frame(1)
	clock.sync(900)
	d.frame(2)
	s.settles(fill(1, 9)...)
	clock.sync(900)
	s.want(fill(2, 9)...)
}

func TestDeskOnBothIPFamiliesIsOneSource(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	v4 := synced(s)
	v6 := *v4
	v6.from, v6.next = netip.MustParseAddrPort("[2001:db8::1]:5568"), maps.Clone(v4.next)
	v6.frame(2)
	v4.frame(2)
	s.wantFrames()
	v6.sync(900)
	v4.frame(3)
	v4.sync(900) // the late copy must not release the next frame
	s.wantFrames(fill(2, 9))
	if _, sources := Summarise(s.States(s.now)); len(sources) != 1 || sources[0].SequenceErrors != 0 {
		t.Errorf("sources = %+v", sources)
	}
}

func TestInventedSyncsCannotUnseatARealOne(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	for address := universe.ID(1000); address < 5000; address++ {
		s.desk(2, 100).sync(address)
	}
	d.frame(2)
	s.wantFrames()
	d.sync(900)
	s.wantFrames(fill(2, 9))
}

func (s *stage) artFrame(level byte) {
	for address := 1; address <= 3; address++ {
		s.artNet(1, address, 0, fill(level, 3)...)
	}
}

func TestArtSyncStartsAndEnds(t *testing.T) {
	s := newStage(t, threeUniverses)
	s.artFrame(1)
	s.wantFrames(fill(1, 9))
	s.artSync(1)
	s.artFrame(2)
	s.artSync(2) // not the sender of the data
	s.pass(time.Second)
	s.wantFrames()
	s.artSync(1)
	s.wantFrames(fill(2, 9))

	s.artFrame(3)
	s.pass(3999 * ms)
	s.wantFrames()
	s.settles(fill(3, 9)...)
	s.artFrame(4)
	s.want(fill(4, 9)...)
}

func TestArtSyncIsBypassedWhileAddressesMerge(t *testing.T) {
	s := newStage(t, onePixel)
	s.artNet(1, 1, 0, 1, 0, 0)
	s.artSync(1)
	s.deliver(universe.ArtNet, host(1), artDmx(1, 0, 1, 3, 0, 2, 0)) // the same desk's second port
	s.settles(1, 0, 0)
	s.artSync(1)
	s.want(1, 2, 0)

	s.artNet(2, 1, 0, 0, 0, 3)
	s.artNet(1, 1, 0, 4, 0, 0)
	s.want(4, 2, 3)
}

func TestASyncWaitsBrieflyForDataThatItHasOvertaken(t *testing.T) {
	s := newStage(t, noWaits+threeUniverses)
	d := synced(s)
	for level := byte(2); level < 10; level++ {
		d.frame(level)
		d.sync(900)
		s.pass(25 * ms)
	}
	clear(s.frames)
	d.send(1, fill(10, 3)...)
	d.send(2, fill(10, 3)...)
	d.sync(900)
	s.pass(9 * ms)
	d.send(3, fill(10, 3)...)
	s.wantFrames(fill(10, 9))

	d.send(1, fill(11, 3)...) // the sender now leaves out what has not changed
	d.sync(900)
	s.pass(10 * ms)
	s.wantFrames([]byte{11, 11, 11, 10, 10, 10, 10, 10, 10})
	d.send(1, fill(12, 3)...)
	d.sync(900)
	s.wantFrames([]byte{12, 12, 12, 10, 10, 10, 10, 10, 10})
}
