package universe

import (
	"slices"
	"time"
)

// losses records when slots that had a sender lost it.
type losses struct {
	epoch time.Time
	// at is the time since epoch, plus one so that zero can mean not lost.
	at [Slots]time.Duration
}

// noteLosses updates the undriven slots from each slot's best priority.
func (u *Universe) noteLosses(best *row, now time.Time) {
	wasLive, anyLost := u.Live(), false
	for i, priority := range &best.slots {
		lostNow := priority == 0 && wasLive && u.undriven.slots[i] == 0
		if lostNow && u.losses == nil {
			u.losses = &losses{epoch: now}
		}
		u.undriven.slots[i] = 0
		if priority == 0 {
			u.undriven.slots[i] = 0xFF
		}
		if u.losses == nil {
			continue
		}
		if lostNow {
			u.losses.at[i] = now.Sub(u.losses.epoch) + 1
		} else if priority != 0 {
			u.losses.at[i] = 0
		}
		anyLost = anyLost || u.losses.at[i] != 0
	}
	if !anyLost {
		u.losses = nil
	}
}

// HasLosses reports whether LostAt holds for any slot.
func (u *Universe) HasLosses() bool { return u.losses != nil }

// LostAt returns when a slot, counted from 0, lost its last source. It reports
// false for a slot that is driven, or never has been.
func (u *Universe) LostAt(slot int) (time.Time, bool) {
	if u.losses == nil || u.losses.at[slot] == 0 {
		return time.Time{}, false
	}
	return u.losses.epoch.Add(u.losses.at[slot] - 1), true
}

// expire applies the universe's time-outs and schedules those still running.
func (u *Universe) expire(now time.Time) {
	t, changed := u.table, false
	var lost []*stream
	for _, s := range u.streams {
		if s.expired(now) && !u.lingers(s, now) {
			u.keepLastLook(s, now)
			lost = append(lost, s)
			continue
		}
		if s.waiting() && t.reached(s.waitUntil, now) {
			s.waitUntil, changed = time.Time{}, true
		}
		if s.priorities != nil && t.reached(s.prioritiesAt.Add(timeouts[SACN].source), now) && now.Before(s.expiresAt()) && s.outlivesPriorities(now) {
			s.priorities, changed = nil, true
		}
		if !s.pending.empty() && !s.framed && !s.holds(now) {
			if s.framed = t.framer != nil && t.framer.Orphaned(Stream{s, s.serial}, u.id); !s.framed {
				u.commit(s)
				changed = true
			}
		}
	}
	if changed || len(lost) > 0 {
		u.remove(func(s *stream) bool { return slices.Contains(lost, s) })
		u.refresh(now)
	}
}

// keepLastLook merges what a departing stream has pending, as no sync will come
// for it now. The caller removes the stream and refreshes the merge.
func (u *Universe) keepLastLook(s *stream, now time.Time) {
	if !s.pending.empty() && (s.framed || !s.freezes()) {
		u.commit(s)
		u.rank(now)
		u.merge()
	}
}

// lingerCheck is how often a postponed time-out is looked at again.
const lingerCheck = 20 * time.Millisecond

// heardWellAfter reports whether s has sent since more than a keep-alive
// interval after a silence began, which a pulled cable would have prevented.
func (s *stream) heardWellAfter(silence time.Time, protocol Protocol) bool {
	return s.heardAt().Sub(silence) >= timeouts[protocol].source/2
}

// lingers keeps an expired stream in the merge while another may be about to
// expire too. Otherwise a pulled cable would flash up whichever expires last.
// It does not wait out a longer time-out than its own.
func (u *Universe) lingers(expired *stream, now time.Time) bool {
	for _, s := range u.streams {
		slower := timeouts[s.source.Protocol].source > timeouts[expired.source.Protocol].source
		if expired.contributes && !slower && now.Before(s.expiresAt()) && !s.heardWellAfter(expired.heardAt(), expired.source.Protocol) {
			u.table.schedule(now.Add(lingerCheck))
			return true
		}
	}
	return false
}

// outlivesPriorities tells a source that stopped sending 0xDD from one that
// stopped altogether, whose unsourced slots must not flash as it expires.
func (s *stream) outlivesPriorities(now time.Time) bool {
	if s.heardWellAfter(s.prioritiesAt, SACN) {
		return true
	}
	s.universe.table.schedule(now.Add(lingerCheck))
	return false
}
