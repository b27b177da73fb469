package receiver

import (
	"slices"
	"testing"
	"time"

	"pixelbridge/universe"
)

// A time-out may fall anywhere in the frame of a paced sender.

func TestSyncThatStopsLeavesAPacedSenderWhole(t *testing.T) {
	for name, finish := range map[string]func(*traffic, []int){"sACN": sacnSync, "Art-Net": artSync} {
		for period := 24 * ms; period <= 40*ms; period += ms {
			send := map[string]emitter{"sACN": forSync, "Art-Net": unnumbered}[name]
			sc := score{oversleeps: ms}
			sc.play(t, manner{universes: 4, period: period, spread: 100, send: send, finish: finish}, networkFault{apply: func(tr *traffic) {
				tr.flights = slices.DeleteFunc(tr.flights, func(f flight) bool { return f.id == 0 && f.frame > 40 })
				for i := range tr.flights {
					if f := &tr.flights[i]; f.frame > 40 {
						f.at += ms / 2 // so the time-out can fall just before a frame's last packet
					}
				}
			}}, 1)
			if sc.wrong+sc.backwards+sc.lastLooksMissed > 0 || sc.pictures < 100 {
				t.Errorf("%s, every %v: %+v", name, period, sc)
			}
		}
	}
}

func TestPacedSenderTakesOverFromABackupAtOnce(t *testing.T) {
	s := newStage(t, "[sacn]\nsampling = '0s'\n"+strip(1, 4, perUniverse(3)))
	main, backup := s.desk(1, 100), s.desk(2, 90)
	bursts(backup, 4, 1, time.Millisecond)
	clear(s.frames)
	last := pace(s, 10, 50, 50*ms, []int{1, 2, 3, 4}, func(id, frame int) {
		main.send(universe.ID(id), fill(byte(frame), 3)...)
		backup.send(universe.ID(id), 1, 1, 1)
	})
	s.want(fill(last, 12)...)
	s.wantWhole(len(s.frames[0]))
}
