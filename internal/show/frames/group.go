package frames

import (
	"bytes"
	"slices"
	"time"

	"pixelbridge/internal/show/deadline"
	"pixelbridge/internal/show/unaligned"
	"pixelbridge/universe"
)

// group is the outputs that are framed together, and the senders that feed them.
type group struct {
	feeds   []*feed
	inlets  []*inlet // one for each universe
	senders []*sender
	master  master

	// mover is the sender whose frame last changed the picture, at movedAt.
	mover   *sender
	movedAt time.Time

	// Changes that are no sender's frame, such as a source being lost, go out
	// together at showAt. The first of them came at changedAt. Both are zero without any.
	changedAt, showAt time.Time
	fadeAt            time.Time // the earliest of the feeds' again
	// inheritedUntil ends the wait for universes that a reload brought in; zero without one.
	inheritedUntil time.Time

	watched, synced bool // on the assembler's lists
}

// inlet is what one group takes from one universe.
type inlet struct {
	group    *group
	universe *universe.Universe
	runs     []run
	from, to int  // bound the slots read; to is exclusive
	guest    bool // only the master channel is read

	parts    []*part
	arriving *part // between Arriving and Arrived; nil if the group does not hold the packet
}

func (in *inlet) add(r run) {
	in.runs = append(in.runs, r)
	in.from, in.to = min(in.from, r.slot), max(in.to, r.slot+len(r.staged))
}

func (in *inlet) stage() {
	for i := range in.runs {
		unaligned.Copy(in.runs[i].staged, in.runs[i].levels())
		in.runs[i].feed.changed = true
	}
}

func (in *inlet) differs() bool {
	return slices.ContainsFunc(in.runs, func(r run) bool { return !bytes.Equal(r.staged, r.levels()) })
}

// inFrameOf reports whether the universe is in a frame of that source, whose end will show it.
func (in *inlet) inFrameOf(s *sender) bool {
	return slices.ContainsFunc(in.parts, func(p *part) bool {
		return p.sender == s || p.held && p.sender.frame.open() && p.sender.source == s.source
	})
}

// part finds a stream's part, or makes it.
func (in *inlet) part(stream universe.Stream) *part {
	for _, p := range in.parts {
		if p.stream == stream {
			return p
		}
	}
	in.prune()
	g, source := in.group, stream.Source()
	// Some desks use one Art-Net port for each universe. Only a second port on the same universe is another sender.
	source.Physical = 0
	for slices.ContainsFunc(in.parts, func(p *part) bool { return p.sender.source == source }) {
		source.Physical++
	}
	at := slices.IndexFunc(g.senders, func(s *sender) bool { return s.source == source })
	if at < 0 {
		at, g.senders = len(g.senders), append(g.senders, &sender{source: source})
	}
	p := &part{stream: stream, inlet: in}
	in.parts = append(in.parts, p)
	g.senders[at].add(p)
	return p
}

// prune forgets the streams that are gone, and senders that have no other.
func (in *inlet) prune() {
	in.parts = slices.DeleteFunc(in.parts, func(p *part) bool {
		if !p.stream.Gone() {
			return false
		}
		p.sender.drop(p)
		return true
	})
	in.group.senders = slices.DeleteFunc(in.group.senders, func(s *sender) bool { return len(s.parts) == 0 })
}

// markLacking finds the outputs that a sender's frame leaves short of a universe:
// one that it sends at other times, or that nobody sends.
func (g *group) markLacking(s *sender) {
	if arrived := s.frame.arrived; arrived == 0 || arrived == s.expected && arrived >= len(g.inlets) {
		return
	}
	for _, in := range g.inlets {
		missed := slices.ContainsFunc(in.parts, func(p *part) bool { return p.sender == s && !s.has(p) })
		for i := 0; i < len(in.runs) && (missed || len(in.parts) == 0); i++ {
			in.runs[i].feed.lacking = true
		}
	}
}

func (g *group) collecting() bool {
	return slices.ContainsFunc(g.senders, func(s *sender) bool { return s.frame.open() })
}

// due is when the group next has something to do by itself; zero for never.
func (g *group) due() time.Time {
	due := deadline.Earliest(g.showAt, deadline.Earliest(g.fadeAt, g.inheritedUntil))
	for _, s := range g.senders {
		due = deadline.Earliest(due, s.frame.due)
	}
	return due
}
