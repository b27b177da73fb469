package receiver

import (
	"cmp"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"pixelbridge/protocol"
	"pixelbridge/protocol/artnet"
	"pixelbridge/protocol/sacn"
	"pixelbridge/universe"
)

// The senders of the simulation. Each universe holds one pixel,
// which spells out the number of the frame that last changed it.

const (
	showFrames = 300
	backToBack = 20 * time.Microsecond
	beacon     = 102400 * time.Microsecond
)

// pixelOf ends in a falling byte, so that no HTP merge of two frames spells either.
func pixelOf(frame int) []byte { return []byte{byte(frame >> 8), byte(frame), ^byte(frame)} }

// flight is a packet on its way.
type flight struct {
	protocol.Datagram
	at    time.Duration
	frame int
	id    int // of its universe; 0 for a sync
}

// manner is the traits of one simulated sender. Those that are functions may be nil, except send.
type manner struct {
	universes int
	period    time.Duration
	// spread is the percentage of the period that a frame's packets take; 0 for a burst.
	spread int
	// changes says whether a universe differs from the frame before. If it does not, a sender that skips leaves it out.
	changes func(tr *traffic, id int) bool
	skips   bool
	order   func(tr *traffic, ids []int)
	send    emitter
	// also follows each packet, and finish each frame.
	also   emitter
	finish func(tr *traffic, ids []int)
}

// An emitter sends one universe of the current frame.
type emitter func(tr *traffic, id int)

// traffic is a show as it leaves its sender.
type traffic struct {
	manner
	random   *rand.Rand
	flights  []flight
	pictures [][]byte // by frame
	counters map[int]uint8
	missed   int // further frames that are not judged

	frame, id int
	picture   []byte
	at        time.Duration
}

// perform plays a show, of which the receiver misses the first few packets.
func (h manner) perform(random *rand.Rand) *traffic {
	tr := &traffic{manner: h, random: random, counters: map[int]uint8{}, picture: make([]byte, 3*h.universes)}
	for tr.frame = 1; tr.frame <= showFrames; tr.frame++ {
		ids := tr.draw()
		if h.order != nil {
			h.order(tr, ids)
		}
		start := time.Duration(tr.frame) * h.period
		tr.at = start
		for n, id := range ids {
			if h.spread > 0 {
				slot := h.period * time.Duration(n*h.spread) / time.Duration(100*h.universes)
				tr.at = max(tr.at, start+slot+time.Duration(random.IntN(400))*time.Microsecond)
			}
			tr.id = id
			if h.send(tr, id); h.also != nil {
				h.also(tr, id)
			}
		}
		if tr.id = 0; h.finish != nil {
			h.finish(tr, ids)
		}
		tr.pictures = append(tr.pictures, slices.Clone(tr.picture))
	}
	slices.SortStableFunc(tr.flights, func(a, b flight) int { return cmp.Compare(a.at, b.at) })
	tr.flights = tr.flights[random.IntN(h.universes):]
	return tr
}

// draw makes the next picture, and lists the universes to send. All of them change in the first two frames and now and then.
func (tr *traffic) draw() (ids []int) {
	for id := 1; id <= tr.universes; id++ {
		changed := tr.changes == nil || tr.frame <= 2 || tr.frame%32 == 1 || tr.changes(tr, id)
		if changed {
			copy(tr.pixel(id), pixelOf(tr.frame))
		}
		if changed || !tr.skips {
			ids = append(ids, id)
		}
	}
	return ids
}

func (tr *traffic) pixel(id int) []byte { return tr.picture[3*(id-1):][:3] }

func atRandom(tr *traffic, _ int) bool { return tr.random.IntN(2) == 0 }

func shuffled(tr *traffic, ids []int) {
	tr.random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
}

func descending(_ *traffic, ids []int) { slices.Reverse(ids) }

func (tr *traffic) emit(kind universe.Protocol, from netip.AddrPort, payload []byte) {
	tr.at += backToBack
	tr.flights = append(tr.flights, flight{Datagram: protocol.Datagram{Protocol: kind, From: from, Payload: payload}, at: tr.at, frame: tr.frame, id: tr.id})
}

func (tr *traffic) e131(id int, sequence uint8, syncAddress universe.ID) {
	tr.emit(universe.SACN, host(1), sacn.AppendData(nil, &sacn.Packet{
		CID: sacn.CID{1}, Priority: 100, Universe: universe.ID(id), Sequence: sequence, SyncAddress: syncAddress, Slots: tr.pixel(id),
	}))
}

func (tr *traffic) artDmx(id, sequence int) {
	tr.emit(universe.ArtNet, host(1), artDmx(id, sequence, 0, 3, tr.pixel(id)...))
}

func (tr *traffic) count(counter int) uint8 {
	tr.counters[counter]++
	return tr.counters[counter]
}

func byFrameNumber(tr *traffic, id int) { tr.e131(id, uint8(tr.frame), 0) }

// byOwnCounters numbers each universe by itself, from a different start.
func byOwnCounters(tr *traffic, id int) { tr.e131(id, tr.count(id)+uint8(37*id), 0) }

// byOneCounter numbers the packets of all universes in one series.
func byOneCounter(tr *traffic, id int) { tr.artDmx(id, int(tr.count(0))) }

func unnumbered(tr *traffic, id int) { tr.artDmx(id, 0) }

// byDDP has the last universe carry these flags.
func byDDP(last byte) emitter {
	return func(tr *traffic, id int) {
		flags := map[bool]byte{false: ddpWrite, true: last}[id == tr.universes]
		tr.emit(universe.DDP, host(1), ddpPacket(flags, 0, 0x0B, 1, uint32(3*id-3), tr.pixel(id)...))
	}
}

const syncAddress = 900

func forSync(tr *traffic, id int) { tr.e131(id, uint8(tr.frame), syncAddress) }

func sacnSync(tr *traffic, _ []int) {
	tr.emit(universe.SACN, host(1), sacn.AppendSync(nil, sacn.CID{1}, uint8(tr.frame), syncAddress))
}

func artSync(tr *traffic, _ []int) { tr.emit(universe.ArtNet, host(1), artnet.AppendSync(nil)) }

// again sends each packet a second time.
func again(after time.Duration) emitter {
	return func(tr *traffic, _ int) {
		second := tr.flights[len(tr.flights)-1]
		second.at += after
		tr.flights = append(tr.flights, second)
	}
}

func againByArtNet(tr *traffic, ids []int) {
	for _, id := range ids {
		tr.artDmx(id, 1+tr.frame%255)
	}
}

// idleConsole sends black to the last universe, in the middle of each of the show's frames.
func idleConsole(tr *traffic, id int) {
	if id == tr.universes/2 {
		idle := sacn.Packet{CID: sacn.CID{2}, Priority: 100, Universe: universe.ID(tr.universes), Sequence: uint8(tr.frame), Slots: fill(0, 3)}
		tr.emit(universe.SACN, host(2), sacn.AppendData(nil, &idle))
	}
}

// overTheAir copies each packet to a path that waits for a beacon. Half-way
// through the show the cable is pulled, and the copy is all that comes.
func overTheAir(from netip.AddrPort, iface int) emitter {
	return func(tr *traffic, _ int) {
		late := tr.flights[len(tr.flights)-1]
		late.From, late.Interface, late.at = from, iface, late.at.Truncate(beacon)+beacon
		if tr.frame > showFrames/2 {
			tr.flights = tr.flights[:len(tr.flights)-1]
		}
		tr.flights = append(tr.flights, late)
	}
}
