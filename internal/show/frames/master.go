package frames

import (
	"math"
	"slices"

	"pixelbridge/internal/config"
	"pixelbridge/internal/show/habit"
	"pixelbridge/universe"
)

// Every group reads the master channel for itself, as it reads its pixels, so a
// picture and its level change together. Where the group has no pixels in the
// master's universe, that universe is a guest: it is part of a sender's frames
// while the sender has it in each, and otherwise rests, and no frame waits for it.

// FullLevel is the master's level without a source.
const FullLevel = math.MaxUint8

// framesToRejoin is how many frames in a row a resting guest must come with. A keep-alive comes with one.
const framesToRejoin = 2

// master is one group's view of the master channel.
type master struct {
	inlet *inlet // nil without a master channel
	slot  int
	level uint8
}

// attendance is how a guest has kept up with its sender's frames.
type attendance struct {
	resting bool
	came    bool // since the last frame ended
	frames  int  // in a row that it came with
}

// addMaster has the group read the master channel, through the inlet of its pixels if that has the universe.
func (g *group) addMaster(at *config.Address, table *universe.Table, inlets *inletTable) {
	g.master = master{slot: at.Channel - 1, level: FullLevel}
	u := table.Universe(at.Universe)
	i := slices.IndexFunc(g.inlets, func(in *inlet) bool { return in.universe == u })
	if i < 0 {
		i, g.inlets = len(g.inlets), append(g.inlets, &inlet{group: g, universe: u, from: at.Channel - 1, to: at.Channel, guest: true})
		inlets.Set(at.Universe, append(inlets.Get(at.Universe), g.inlets[i]))
	}
	g.master.inlet = g.inlets[i]
	g.stageMaster()
}

// stageMaster takes the level from the merge, and reports whether it has changed.
func (g *group) stageMaster() bool {
	m, level := &g.master, uint8(FullLevel)
	if u := m.inlet.universe; u.Winner(m.slot) >= 0 {
		level = u.Levels()[m.slot]
	}
	if level == m.level {
		return false
	}
	m.level = level
	for _, f := range g.feeds {
		f.changed = true
	}
	return true
}

// admits reports whether a packet for a guest belongs in a frame. One from a desk that sends the group no pixels never does.
func (in *inlet) admits(packet *universe.Arrival, now habit.Moment) bool {
	source := packet.Stream.Source()
	source.Physical = 0
	if !slices.ContainsFunc(in.group.senders, func(s *sender) bool { return s.source == source }) {
		return false
	}
	p := in.part(packet.Stream)
	s := p.sender
	if s.guest != p {
		s.guest = p
		s.rest(s.frames == settling)
	}
	if !p.resting {
		return true
	}
	if p.came = true; p.frames < framesToRejoin {
		return false
	}
	s.rest(false)
	trailsAFrame := !s.frame.open() && now.Sub(s.habit.HeardAt()) < echo
	return !trailsAFrame
}

func (s *sender) rest(resting bool) {
	if s.guest.resting != resting {
		s.guest.resting = resting
		s.recount()
	}
}

// guestAlone reports whether the open frame has the master and no pixels.
func (s *sender) guestAlone() bool { return s.guest != nil && s.has(s.guest) && s.frame.arrived == 1 }

// reviewGuest follows the end of a frame.
func (s *sender) reviewGuest(alone bool) {
	p := s.guest
	if p.frames = min(p.frames+1, framesToRejoin); alone || !p.came {
		p.frames = 0
		s.rest(true)
	}
	p.came = false
}
