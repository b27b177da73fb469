package receiver

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

var simulationSeeds = flag.Uint64("seeds", 1, "how many times the simulation plays each show")

// A senderHabit is a row of the table. It is played in each shape with each way to send.
type senderHabit struct {
	name  string
	sends []emitter
	manner
}

var (
	bySACN   = []emitter{byFrameNumber, byOwnCounters}
	byArtNet = []emitter{unnumbered, byOneCounter}
	anyWay   = []emitter{byFrameNumber, byOwnCounters, unnumbered}
)

var senderHabits = []senderHabit{
	{"Burst", append(anyWay, byOneCounter, byDDP(ddpWrite)), manner{}},
	{"Burst, some universes still", anyWay, manner{changes: atRandom}},
	{"Shuffled", anyWay, manner{order: shuffled}},
	{"Paced", append(anyWay, byDDP(ddpWrite)), manner{spread: 100}},
	{"Paced, then a pause", anyWay, manner{spread: 60}},
	{"Paced, counting down", []emitter{byFrameNumber}, manner{spread: 100, order: descending}},
	{"Paced and shuffled", []emitter{byFrameNumber}, manner{spread: 100, order: shuffled}},
	{"Paced, beside an idle console", anyWay, manner{spread: 100, also: idleConsole}},
	{"Changed only", anyWay, manner{changes: atRandom, skips: true}},
	{"Changed only, shuffled", anyWay, manner{changes: atRandom, skips: true, order: shuffled}},
	{"Changed only, with ArtSync", byArtNet, manner{changes: atRandom, skips: true, finish: artSync}},
	{"Doubled", append(byArtNet, byOwnCounters), manner{also: again(backToBack)}},
	{"Doubled and paced", anyWay, manner{spread: 100, also: again(backToBack)}},
	{"Doubled 6 ms later, paced", anyWay, manner{spread: 100, also: again(6 * ms)}},
	{"Two protocols", bySACN, manner{finish: againByArtNet}},
	{"Two addresses", bySACN, manner{also: overTheAir(host(9), 0)}},
	{"Two interfaces", append(anyWay, byOneCounter), manner{also: overTheAir(host(1), 2)}},
	{"Two interfaces, paced", anyWay, manner{spread: 100, also: overTheAir(host(1), 2)}},
	{"sACN sync", []emitter{forSync}, manner{finish: sacnSync}},
	{"ArtSync", byArtNet, manner{finish: artSync}},
	{"ArtSync, paced", []emitter{unnumbered}, manner{spread: 100, finish: artSync}},
	{"DDP with push", []emitter{byDDP(ddpPush)}, manner{}},
}

// manners are the habit in every shape and way to send.
func (h *senderHabit) manners() (all []manner) {
	for _, shape := range []struct {
		universes int
		period    time.Duration
	}{{2, 25 * ms}, {4, 50 * ms}, {6, 25 * ms}, {16, 50 * ms}} {
		for _, send := range h.sends {
			m := h.manner
			m.universes, m.period, m.send = shape.universes, shape.period, send
			all = append(all, m)
		}
	}
	return all
}

// simulate plays one cell of the table, and holds each of its shows to the promises.
func simulate(t *testing.T, habit *senderHabit, fault networkFault) (cell string) {
	t.Helper()
	var lost, late, wrong int
	for n, m := range habit.manners() {
		for seed := range *simulationSeeds {
			var sc score
			sc.play(t, m, fault, seed<<8+uint64(n))
			fewestShown, longestDelay := showFrames*2/3, time.Duration(0)
			if m.changes != nil {
				longestDelay = frameWait
			}
			if m.changes != nil || fault.name == "Clumps" || m.also != nil && sc.lost > 0 { // a clump may be one picture
				fewestShown = showFrames / 6
			}
			tooLate := fault.name == "Clean" && m.also == nil && sc.delay > longestDelay
			if sc.wrong > 2*(sc.lost+sc.lateFrames) || sc.backwards > 0 || sc.lastLooksMissed > 0 || sc.pictures < fewestShown || tooLate {
				t.Errorf("%s, %s, %d universes, manner %d, seed %d: %+v", habit.name, fault.name, m.universes, n, seed, sc)
			}
			lost, late, wrong = lost+sc.lost, late+sc.lateFrames, wrong+sc.wrong
		}
	}
	switch {
	case lost > 0:
		return fmt.Sprintf("%d for %d lost", wrong, lost)
	case wrong > 0:
		return fmt.Sprintf("%d for %d late", wrong, late)
	}
	return "0"
}

func TestSimulation(t *testing.T) {
	table, rule := "| Sender |", "|---|"
	for _, fault := range networkFaults {
		table, rule = table+" "+fault.name+" |", rule+"---|"
	}
	table += "\n" + rule + "\n"
	for i := range senderHabits {
		table += "| " + senderHabits[i].name + " |"
		for _, fault := range networkFaults {
			table += " " + simulate(t, &senderHabits[i], fault) + " |"
		}
		table += "\n"
	}
	page, err := os.ReadFile("../../../docs/merging.md")
	if err != nil {
		t.Fatal(err)
	}
	if *simulationSeeds == 1 && !strings.Contains(string(page), table) {
		t.Errorf("docs/merging.md should have this table:\n%s", table)
	}
}
