package receiver

import (
	"bytes"
	"slices"
	"time"

	"pixelbridge/universe"
)

// The networks of the simulation.

type networkFault struct {
	name  string
	apply func(tr *traffic)
}

var networkFaults = []networkFault{
	{"Clean", func(*traffic) {}},
	{"Loss", losing},
	{"Reordering", swapping},
	{"Overtaking", overtaking},
	{"Clumps", inClumps(beacon)},
	{"Stalls", stalling(20*ms, 240*ms, time.Second)},
}

// losing lets the last frames through, or there would be no last look to show.
func losing(tr *traffic) {
	tr.flights = slices.DeleteFunc(tr.flights, func(f flight) bool { return f.frame < showFrames-16 && tr.random.IntN(100) == 0 })
}

// swapping exchanges neighbours within a frame, of which its sync is a part.
func swapping(tr *traffic) {
	for i := 1; i < len(tr.flights); i++ {
		if a, b := &tr.flights[i-1], &tr.flights[i]; a.frame == b.frame && tr.random.IntN(50) == 0 {
			*a, *b = *b, *a
			a.at, b.at = b.at, a.at
		}
	}
}

// overtaking has a frame's last packet come just after the next frame's first, but not twice in a row.
func overtaking(tr *traffic) {
	for i, latest := 1, learningFrames; i < len(tr.flights); i++ {
		a, b := &tr.flights[i-1], &tr.flights[i]
		undetectable := a.id == b.id && a.Protocol != universe.SACN // only sACN's numbers are sure to show it
		if a.frame+1 == b.frame && a.frame > latest && !undetectable && tr.random.IntN(25) == 0 {
			*a, *b = *b, *a
			b.at, latest = a.at, a.frame
		}
	}
}

// inClumps delivers at intervals, as an access point does with multicast.
func inClumps(interval time.Duration) func(*traffic) {
	return func(tr *traffic) {
		for i := range tr.flights {
			tr.flights[i].at = tr.flights[i].at.Truncate(interval) + interval
		}
	}
}

// stalling stops the network once in each interval, at any packet of a frame.
func stalling(shortest, longest, interval time.Duration) func(*traffic) {
	return func(tr *traffic) {
		var until, next time.Duration = 0, time.Second
		for i := range tr.flights {
			f := &tr.flights[i]
			if f.at >= next && tr.random.IntN(tr.universes) == 0 {
				until, next = f.at+shortest+time.Duration(tr.random.Int64N(int64(longest-shortest))), f.at+interval
			}
			f.at = max(f.at, until)
		}
	}
}

// lateFrames counts the frames that have a packet behind the frame wait, their own sync or the next frame.
func (tr *traffic) lateFrames() int {
	late, latest, newest := map[int]bool{}, map[int]*flight{}, 0
	for i := range tr.flights {
		f := &tr.flights[i]
		if before := latest[f.frame]; f.frame < newest || before != nil && (before.id == 0 || f.at-before.at >= frameWait) {
			late[f.frame] = true
		}
		latest[f.frame], newest = f, max(newest, f.frame)
	}
	return len(late)
}

// forgiveLostChanges counts a lost change against its own picture only. No receiver has it in the later ones.
func (tr *traffic) forgiveLostChanges(sent []flight) {
	arrived, pictures := map[[2]int]bool{}, tr.pictures
	for _, f := range tr.flights {
		arrived[[2]int{f.frame, f.id}] = true
	}
	for _, f := range sent {
		if at := 3 * (f.id - 1); f.id > 0 && f.frame > 1 && !arrived[[2]int{f.frame, f.id}] {
			lost, stale := slices.Clone(pictures[f.frame-1][at:at+3]), tr.arrivedBefore(f)
			for _, later := range pictures[f.frame:] {
				if bytes.Equal(later[at:at+3], lost) {
					copy(later[at:], stale)
				}
			}
		}
	}
}

// arrivedBefore is the last pixel that came for a packet's universe from an earlier frame.
func (tr *traffic) arrivedBefore(lost flight) []byte {
	frame := 0
	for _, f := range tr.flights {
		if f.id == lost.id && f.frame < lost.frame {
			frame = max(frame, f.frame)
		}
	}
	return pixelOf(frame)
}
