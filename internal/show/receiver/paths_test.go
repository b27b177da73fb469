package receiver

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestShowThatIsJoinedOnTwoPathsSettlesOnOne(t *testing.T) {
	for name, c := range map[string]struct {
		send emitter
		from int
	}{
		"sACN":                     {byOwnCounters, 1},
		"sACN from two addresses":  {byOwnCounters, 9},
		"Art-Net":                  {unnumbered, 1},
		"Art-Net with one counter": {byOneCounter, 1},
		"DDP":                      {byDDP(ddpWrite), 1},
		"DDP with push":            {byDDP(ddpPush), 1},
	} {
		for _, lag := range []time.Duration{3 * ms, 60 * ms, 285 * ms, 710 * ms, 1510 * ms} {
			for _, spread := range []int{0, 100} {
				tr := manner{universes: 4, period: 25 * ms, spread: spread, send: c.send, also: func(tr *traffic, _ int) {
					late := tr.flights[len(tr.flights)-1]
					late.From, late.Interface, late.at = host(c.from), 2, late.at+lag
					tr.flights = append(tr.flights, late)
				}}.perform(rand.New(rand.NewPCG(3, 1)))
				const joined = 1608 * ms
				tr.flights = slices.DeleteFunc(tr.flights, func(f flight) bool { return f.at < joined })
				tr.missed = int((joined + lag) / tr.period)
				var sc score
				if sc.judge(t, tr); sc.wrong+sc.backwards+sc.lastLooksMissed > 0 || sc.pictures < showFrames/2 {
					t.Errorf("%s, %v late, spread over %d%%: %+v", name, lag, spread, sc)
				}
			}
		}
	}
}

func TestLateSecondAddressLeavesNoGhostWhenItJoins(t *testing.T) {
	for _, lag := range []time.Duration{3 * ms, 285 * ms, 450 * ms, 1100 * ms} {
		tr := manner{universes: 3, period: 25 * ms, send: byOwnCounters, also: func(tr *traffic, _ int) {
			if late := tr.flights[len(tr.flights)-1]; tr.frame > 100 {
				late.From, late.at = host(9), late.at+lag
				tr.flights = append(tr.flights, late)
			}
		}}.perform(rand.New(rand.NewPCG(3, 1)))
		var sc score
		if sc.judge(t, tr); sc.wrong+sc.backwards+sc.lastLooksMissed > 0 {
			t.Errorf("%v late: %+v", lag, sc)
		}
	}
}
