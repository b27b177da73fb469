package receiver

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"pixelbridge/internal/config"
	"pixelbridge/internal/drivers"
	"pixelbridge/internal/show/power"
	"pixelbridge/protocol"
	"pixelbridge/protocol/artnet"
	"pixelbridge/protocol/ddp"
	"pixelbridge/protocol/sacn"
	"pixelbridge/universe"
)

const (
	ms = time.Millisecond
	// noWaits switches off the two waits that would delay every test's first frame.
	noWaits = "[sacn]\nsampling = '0s'\npriority_wait = '0s'\n"
	withDDP = "[ddp]\nenabled = true\n"
)

// strip is a virtual RGB output; more holds further keys.
func strip(first universe.ID, pixels int, more string) string {
	return fmt.Sprintf("[[output]]\ndriver = 'virtual'\nchip = 'ws2815c'\nuniverse = %d\npixels = %d\n%s\n", first, pixels, more)
}

// onePixel reads three channels of universe 1; threeUniverses reads three of each of 1, 2 and 3.
var (
	onePixel       = strip(1, 1, "")
	threeUniverses = strip(1, 3, "channels_per_universe = 3")
)

// stage is a receiver on a fake clock, with a record of the frames it made.
type stage struct {
	*Receiver
	t          *testing.T
	now, due   time.Time
	oversleeps time.Duration    // so a packet can come between a deadline and its wake-up
	frames     map[int][][]byte // by output, since the last look
	shownAt    []time.Time      // of the first output's frames
	showing    map[int][]byte
	incomplete int
	requests   []string
	log        bytes.Buffer
}

func newStage(t *testing.T, text string) *stage {
	t.Helper()
	s := &stage{t: t, now: time.Now(), frames: map[int][][]byte{}, showing: map[int][]byte{}}
	s.Receiver = New(s, s, zerolog.New(&s.log))
	s.configure(text)
	clear(s.frames)
	return s
}

func (s *stage) configure(text string) {
	s.t.Helper()
	cfg, err := config.Parse("test.toml", []byte(text), drivers.Rules())
	if err != nil {
		s.t.Fatal(err)
	}
	s.Configure(SettingsOf(cfg), cfg.Outputs, power.SharingASupply(cfg.Outputs, cfg.Supplies), s.now)
	s.due = s.Advance(s.now)
}

func (s *stage) Load(output int, channels []byte, _ time.Time) {
	s.showing[output] = bytes.Clone(channels)
}

func (*stage) Dim(int, uint8) {}

func (s *stage) Show(output int, incomplete bool) {
	s.frames[output] = append(s.frames[output], s.showing[output])
	if output == 0 {
		s.shownAt = append(s.shownAt, s.now)
	}
	if incomplete {
		s.incomplete++
	}
}

func (s *stage) Poll(*protocol.Datagram, *artnet.PollRequest, time.Time) {
	s.requests = append(s.requests, "poll")
}

func (s *stage) Address(*protocol.Datagram, *artnet.AddressRequest, time.Time) {
	s.requests = append(s.requests, "address")
}

func (s *stage) Query(*protocol.Datagram, ddp.ID, time.Time) {
	s.requests = append(s.requests, "query")
}

// pass moves the clock, waking the receiver only when it asked to be.
func (s *stage) pass(d time.Duration) {
	end := s.now.Add(d)
	for !s.due.IsZero() && !s.due.Add(s.oversleeps).After(end) {
		s.now = s.due.Add(s.oversleeps)
		if s.due = s.Advance(s.now); !s.due.IsZero() && !s.due.After(s.now) {
			s.t.Fatal("the receiver asks to be woken in the past")
		}
	}
	s.now = end
}

// during calls send every 100 ms for a time.
func (s *stage) during(d time.Duration, send func()) {
	for range d / (100 * ms) {
		send()
		s.pass(100 * ms)
	}
}

func (s *stage) deliver(kind universe.Protocol, from netip.AddrPort, payload []byte) {
	s.Handle(&protocol.Datagram{Protocol: kind, From: from, Payload: payload}, s.now)
	s.due = s.Advance(s.now)
}

// want checks what the first output shows.
func (s *stage) want(channels ...byte) {
	s.t.Helper()
	if !bytes.Equal(s.showing[0], channels) {
		s.t.Fatalf("showing %v, want %v", s.showing[0], channels)
	}
}

// settles checks what it shows once any bounded wait is over.
func (s *stage) settles(channels ...byte) {
	s.t.Helper()
	s.pass(40 * ms)
	s.want(channels...)
}

// wantFrames checks every frame of the first output since the last look.
func (s *stage) wantFrames(frames ...[]byte) {
	s.t.Helper()
	if !slices.EqualFunc(s.frames[0], frames, bytes.Equal) {
		s.t.Fatalf("frames %v, want %v", s.frames[0], frames)
	}
	clear(s.frames)
}

// onlyShowed checks that each frame since the last look was one of these.
func (s *stage) onlyShowed(looks ...[]byte) {
	s.t.Helper()
	for _, frame := range s.frames[0] {
		if !slices.ContainsFunc(looks, func(look []byte) bool { return bytes.Equal(look, frame) }) {
			s.t.Fatalf("showed %v, want only %v", frame, looks)
		}
	}
	clear(s.frames)
}

func fill(level byte, channels int) []byte { return bytes.Repeat([]byte{level}, channels) }

func host(n int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, byte(n)}), 50000)
}

// desk is an sACN sender. Packet holds the fields that its packets share.
type desk struct {
	sacn.Packet
	stage *stage
	from  netip.AddrPort
	next  map[universe.ID]uint8
	syncs uint8
}

func (s *stage) desk(n int, priority universe.Priority) *desk {
	return &desk{
		Packet: sacn.Packet{CID: sacn.CID{byte(n), byte(n >> 8)}, Priority: priority, Name: fmt.Appendf(nil, "desk %d", n)},
		stage:  s, from: host(n), next: map[universe.ID]uint8{},
	}
}

func (d *desk) sendCode(code byte, id universe.ID, slots ...byte) {
	p := d.Packet
	p.StartCode, p.Universe, p.Slots, p.Sequence = code, id, slots, d.next[id]
	d.next[id]++
	d.stage.deliver(universe.SACN, d.from, sacn.AppendData(nil, &p))
}

func (d *desk) send(id universe.ID, slots ...byte) { d.sendCode(sacn.StartLevels, id, slots...) }

// priorities are for universe 1.
func (d *desk) priorities(slots ...byte) {
	d.sendCode(sacn.StartPriorities, 1, slots...)
}

// frame sends one level on universes 1 to 3.
func (d *desk) frame(level byte) {
	for id := universe.ID(1); id <= 3; id++ {
		d.send(id, fill(level, 3)...)
	}
}

func (d *desk) terminate(id universe.ID, slots ...byte) {
	d.Terminated = true
	d.send(id, slots...)
	d.Terminated = false
}

func (d *desk) sync(address universe.ID) {
	d.stage.deliver(universe.SACN, d.from, sacn.AppendSync(nil, d.CID, d.syncs, address))
	d.syncs++
}

// artDmx builds the bytes by hand, as real senders break the length rules that the builder keeps.
func artDmx(address, sequence, physical, stated int, slots ...byte) []byte {
	header := append([]byte("Art-Net\x00\x00\x50\x00\x0e"), byte(sequence), byte(physical), byte(address), byte(address>>8), byte(stated>>8), byte(stated))
	return append(header, slots...)
}

func (s *stage) artNet(from, address, sequence int, slots ...byte) {
	s.deliver(universe.ArtNet, host(from), artDmx(address, sequence, 0, len(slots), slots...))
}

// artSync comes from another port than the data, as xLights' does.
func (s *stage) artSync(from int) {
	s.deliver(universe.ArtNet, netip.AddrPortFrom(host(from).Addr(), 6454), artnet.AppendSync(nil))
}

// The DDP flags byte, with and without push.
const (
	ddpWrite = 0x40
	ddpPush  = 0x41
)

func ddpPacket(flags, sequence, kind, id byte, offset uint32, data ...byte) []byte {
	return append([]byte{
		flags, sequence, kind, id, byte(offset >> 24), byte(offset >> 16), byte(offset >> 8), byte(offset), byte(len(data) >> 8), byte(len(data)),
	}, data...)
}

func (s *stage) sendDDP(flags byte, offset uint32, data ...byte) {
	s.deliver(universe.DDP, host(1), ddpPacket(flags, 0, 0x0B, 1, offset, data...))
}

func setting(key string, value int) string { return fmt.Sprintf("%s = %d\n", key, value) }

func perUniverse(channels int) string { return setting("channels_per_universe", channels) }
