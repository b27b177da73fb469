// Package frames decides when the universes that have arrived make a frame for
// an output, and what channels without a source show. It does no I/O.
//
// Each sender is framed by itself. Its packets are kept out of the merge until its
// frame ends, as if it sent a sync, so no sender can show half of another's frame.
//
// Packets are counted: a frame ends when it has every universe that the sender sends, when
// one comes again, or after a silence. The sender's habit corrects a count that has slipped,
// and its record says whether a short frame is all there is or is worth waiting for.
package frames

import (
	"cmp"
	"slices"
	"time"

	"pixelbridge/internal/config"
	"pixelbridge/internal/show/byid"
	"pixelbridge/internal/show/deadline"
	"pixelbridge/internal/show/habit"
	"pixelbridge/internal/show/pixelmap"
	"pixelbridge/universe"
)

// Sink receives frames. Outputs are numbered as in the configuration.
type Sink interface {
	// Load hands over an output's channels, which are valid only during the call.
	Load(output int, channels []byte, now time.Time)
	// Dim follows each Load, with the master channel's level, if there is such a channel.
	Dim(output int, level uint8)
	// Show follows once every output that has a part in the frame is loaded.
	// An incomplete frame is going out without one of the output's universes.
	Show(output int, incomplete bool)
}

// Settings are an assembler's times, and its master channel.
type Settings struct {
	// Wait is the silence after which an incomplete frame goes out.
	Wait time.Duration
	// FixedWait keeps to that even for a sender whose frames are known to take longer.
	FixedWait bool
	// Sampling is how long a universe that is new to the table takes to show.
	Sampling time.Duration
	// Master is nil for none. The table must have its universe.
	Master *config.Address
}

// twinWait is how long a picture waits to come by a sender's other protocol too.
func (s *Settings) twinWait() time.Duration {
	if s.FixedWait {
		return s.Wait
	}
	return habit.LeastPatience
}

// longestPostponement caps the wait for changes that trickle in, in multiples of the frame wait.
const longestPostponement = 4

type inletTable = byid.Table[universe.ID, []*inlet]

// Assembler is the universe.Framer that turns a table's changes into frames.
type Assembler struct {
	sink     Sink
	settings Settings
	epoch    time.Time // of the habits' moments; early, so that a first packet follows a silence
	groups   []*group
	feeds    map[string]*feed // by output name
	inlets   inletTable
	waiting  []*group // those that may have something due
	synced   []*group // those that the sync in progress has touched

	arriving  []*inlet // of the universe between Arriving and Arrived
	releasing *sender  // whose frame is entering the merge
	idle      bool     // that frame brings nothing new
}

// NewAssembler returns an assembler with no outputs.
func NewAssembler(sink Sink) *Assembler { return &Assembler{sink: sink} }

// Detach stops the outputs taking frames until the next Configure.
func (a *Assembler) Detach() { a.inlets = inletTable{} }

// Configure sets the outputs, and shows on each what the table holds now. The
// table must have every universe that they read. Each set of outputs in together
// gets a sender's frame at one moment. An output that is moved to
// universes not yet heard keeps its look while they are waited for.
func (a *Assembler) Configure(settings Settings, all []config.Output, together [][]int, table *universe.Table, now time.Time) {
	oldFeeds, oldGroups := a.feeds, a.groups
	*a = Assembler{sink: a.sink, epoch: cmp.Or(a.epoch, now.Add(-time.Hour)), settings: settings, feeds: map[string]*feed{}}
	var inlets inletTable
	for _, outputs := range partition(len(all), together) {
		g := &group{}
		for _, index := range outputs {
			f := newFeed(index, &all[index])
			g.feeds, a.feeds[all[index].Name] = append(g.feeds, f), f
			for _, span := range pixelmap.Spans(&all[index]) {
				readers := inlets.Get(span.Universe)
				if len(readers) == 0 || readers[len(readers)-1].group != g {
					in := &inlet{group: g, universe: table.Universe(span.Universe), from: universe.Slots}
					readers, g.inlets = append(readers, in), append(g.inlets, in)
				}
				in := readers[len(readers)-1]
				in.add(f.addRun(in.universe, span))
				inlets.Set(span.Universe, readers)
			}
			if f.inherit(oldFeeds[all[index].Name], now) {
				g.inheritedUntil = now.Add(settings.Sampling + repatchWait)
			}
		}
		if settings.Master != nil {
			g.addMaster(settings.Master, table, &inlets)
		}
		if at := slices.IndexFunc(oldGroups, g.readsAs); at >= 0 {
			g.succeed(oldGroups[at])
			oldGroups = slices.Delete(oldGroups, at, at+1)
		}
		a.groups = append(a.groups, g)
	}
	for _, old := range oldGroups {
		for _, s := range old.senders {
			s.release(now)
		}
	}
	a.inlets, a.waiting, a.synced = inlets, make([]*group, 0, len(a.groups)), make([]*group, 0, len(a.groups))
	for _, g := range a.groups {
		g.stageAll()
		a.show(g, now)
		a.watch(g)
	}
}

// Changed implements universe.Observer.
func (a *Assembler) Changed(u *universe.Universe, change universe.Change, now time.Time) {
	for _, in := range a.inlets.Get(u.ID()) {
		g := in.group
		if change.Sender == 0 && a.releasing == nil {
			in.prune()
		}
		dimmed := in == g.master.inlet && g.stageMaster()
		if change.To > in.from && change.From < in.to && !in.guest && !g.awaits(u) && (!a.idle || in.differs()) {
			in.stage()
		} else if !dimmed {
			continue
		}
		switch {
		case change.Synced:
			if !g.synced {
				g.synced, a.synced = true, append(a.synced, g)
			}
		case a.releasing == nil || !in.inFrameOf(a.releasing):
			a.postpone(g, now)
		}
	}
}

// Advance sends out the frames whose wait is over and the steps of fades. It
// returns when to call it next; zero if nothing is waiting.
func (a *Assembler) Advance(now time.Time) (next time.Time) {
	for _, g := range a.waiting {
		for _, s := range g.senders {
			if reached(s.frame.due, now) {
				a.expire(g, s, now)
			}
		}
		if reached(g.showAt, now) || reached(g.fadeAt, now) || reached(g.inheritedUntil, now) {
			g.endInheritance(now)
			a.show(g, now)
		}
	}
	a.waiting = slices.DeleteFunc(a.waiting, func(g *group) bool {
		due := g.due()
		g.watched, next = !due.IsZero(), deadline.Earliest(next, due)
		return !g.watched
	})
	return next
}

func reached(at, now time.Time) bool { return !at.IsZero() && !now.Before(at) }

// Collecting reports whether an output has part of a frame.
func (a *Assembler) Collecting() bool { return slices.ContainsFunc(a.waiting, (*group).collecting) }

func (a *Assembler) watch(g *group) {
	if !g.watched {
		g.watched, a.waiting = true, append(a.waiting, g)
	}
}

// postpone sets a group to be shown once it has not changed for the wait.
func (a *Assembler) postpone(g *group, now time.Time) {
	if g.changedAt.IsZero() {
		g.changedAt = now
	}
	g.showAt = deadline.Earliest(now.Add(a.settings.Wait), g.changedAt.Add(longestPostponement*a.settings.Wait))
	a.watch(g)
}

// show hands over the group's outputs that have changed, as one frame.
func (a *Assembler) show(g *group, now time.Time) {
	g.changedAt, g.showAt, g.fadeAt = time.Time{}, time.Time{}, time.Time{}
	for _, f := range g.feeds {
		if f.changed = f.changed || reached(f.again, now); f.changed {
			var channels []byte
			channels, f.again = f.channels(now)
			if a.sink.Load(f.output, channels, now); g.master.inlet != nil {
				a.sink.Dim(f.output, g.master.level)
			}
		}
		g.fadeAt = deadline.Earliest(g.fadeAt, f.again)
	}
	for _, f := range g.feeds {
		if f.changed {
			a.sink.Show(f.output, f.lacking)
		}
		f.changed, f.lacking = false, false
	}
	if !g.fadeAt.IsZero() {
		a.watch(g)
	}
}
