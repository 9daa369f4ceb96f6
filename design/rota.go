package design

import (
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/posterior"
)

// promising is how many sources a new test is worked out for, of those whose best
// single receiver gains most.
const promising = 6

// A scheduler builds and improves the layouts of a roster. They always meet its
// rules, but for a count of sources that is still to be reached, and are scored.
type scheduler struct {
	*judge
	roster *roster
	// settled holds the hashes of layouts that no move improves, as far as it has seen.
	settled map[uint64]bool
}

func (s *search) newScheduler(r *roster) scheduler {
	return scheduler{s.newJudge(), r, map[uint64]bool{}}
}

// take makes the best of some changes, if it passes the bar.
func (s scheduler) take(l *layout, changes []change, by policy, bar posterior.Value) bool {
	if len(changes) == 0 {
		return false
	}
	best, value := s.favourite(l, changes, by, bar)
	if best < 0 || s.stopped() {
		return false
	}
	l.apply(changes[best])
	l.value = value
	return true
}

// fillTest gives a source receivers one by one, the best first, but never the barred one.
func (s scheduler) fillTest(l *layout, source int, by policy, barred int) {
	for len(s.roster.taken(l, source)) < s.roster.perSource {
		bar := worst // until the test tells something, or throughout where only counts bind
		if !l.exact && l.value.MissingDrift == 0 && l.measures(source) > 1 && !s.traits().Plateaus {
			bar = s.below(l.value)
		}
		if !s.take(l, s.roster.seatings(l, source, nil, barred), by, bar) {
			return
		}
	}
}

// shortlist returns the most promising sources that can join a layout.
func (s scheduler) shortlist(l *layout, barred int) []int {
	r, hope := s.roster, map[int]posterior.Value{}
	var changes []change
	for _, source := range r.ofKind[Source] {
		if source == barred || !l.allows(source) || !s.leavesRoom(l, source) {
			continue
		}
		changes = r.offer(changes, l, nil, source)
		for _, seat := range r.seats[source] {
			changes = r.offer(changes, l, nil, source, seat)
		}
	}
	var sources []int
	for n, value := range s.score(l, changes) {
		source := changes[n].add[0]
		if best, known := hope[source]; !known {
			sources, hope[source] = append(sources, source), value
		} else if value.Less(best) {
			hope[source] = value
		}
	}
	slices.SortStableFunc(sources, func(a, b int) int { return compareValues(hope[a], hope[b]) })
	return sources[:min(promising, len(sources))]
}

// leavesRoom reports whether the count of sources stays within reach with one more.
func (s scheduler) leavesRoom(l *layout, source int) bool {
	return !l.exact || l.spacing == 0 || build(s.roster.sites.layoutOf(append(s.roster.only(Source, l.picks), source))) != nil
}

// withTest returns the layout with a test at one more source, which it must allow.
func (s scheduler) withTest(l *layout, source int, by policy) *layout {
	l = l.clone()
	l.add(source)
	s.rate(l)
	s.fillTest(l, source, by, none)
	return l
}

// addTest adds the best test, and reports whether there was one worth having.
func (s scheduler) addTest(l *layout, by policy, barred int) bool {
	var best *layout
	worth := func(next *layout) yield { return newYield(l.value, next.value, next.cost-l.cost) }
	for _, source := range s.shortlist(l, barred) {
		next := s.withTest(l, source, by)
		switch {
		case s.stopped():
			return false
		case !l.exact && !next.value.Less(s.below(l.value)):
		case best == nil, by == byGainPerCost && worth(next).exceeds(worth(best)):
			best = next
		case (by == byGain || !worth(best).exceeds(worth(next))) && next.value.Less(s.below(best.value)):
			best = next
		}
	}
	if best != nil {
		*l = *best
	}
	return best != nil
}

// grow fills the tests of a layout, and adds tests while the rules allow it.
func (s scheduler) grow(l *layout, by policy, barred int) {
	for _, source := range s.roster.tests(l) {
		s.fillTest(l, source, by, barred)
	}
	for l.count[Source] < l.limit[Source] {
		if !s.addTest(l, by, barred) {
			return
		}
	}
}

// whole reports whether a layout has the sources that it must.
func (s scheduler) whole(l *layout) bool {
	return l.value != worst && (!l.exact || l.count[Source] == l.limit[Source])
}

// reseat moves each receiver of each test to its best place, and reports whether any moved.
func (s scheduler) reseat(l *layout, tests ...int) (moved bool) {
	for _, source := range tests {
		for _, seat := range s.roster.taken(l, source) {
			moved = s.take(l, s.roster.seatings(l, source, []int{seat}, none), byGain, s.below(l.value)) || moved
		}
	}
	return moved
}

// descend improves a layout until no seat, source or receiver has a better place.
func (s scheduler) descend(l *layout) {
	r := s.roster
	scarce := !l.exact || l.spacing > 0 || l.limit[Receiver] != noLimit
	for before := worst; l.value.Less(s.below(before)) && !s.settled[l.hash] && !s.stopped(); {
		before = l.value
		s.reseat(l, r.tests(l)...)
		for _, site := range slices.Clone(l.picks) {
			if l.has[site] && (r.Items[site].Kind == Source || r.Items[site].Kind == Receiver && scarce) {
				s.take(l, r.standIns(l, site), byGain, s.below(l.value))
			}
		}
		s.grow(l, policy(!l.exact), none)
	}
	s.settled[l.hash] = true
}

// trim drops, under a budget, the tests and the receivers that a layout is no worse without.
func (s scheduler) trim(l *layout) {
	for _, site := range slices.Clone(l.picks) {
		if !l.exact && l.has[site] && !s.roster.isSeat(site) {
			s.take(l, s.roster.offer(nil, l, s.roster.leaving(l, site)), byGain, s.above(l.value))
		}
	}
}

// kick returns a layout some way off: without a site or two, and mostly with a test at
// a random source.
func (s scheduler) kick(from *layout, rng *rand.Rand) *layout {
	r, l := s.roster, from.clone()
	by, barred := policy(!l.exact && rng.IntN(2) == 0), none
	dropOne := func(kind Kind) bool {
		sites := r.only(kind, l.picks)
		if len(sites) > 0 {
			barred = sites[rng.IntN(len(sites))]
			r.try(l, r.leaving(l, barred))
		}
		return len(sites) > 0
	}
	for n := 1 + rng.IntN(4)/3; n > 0; n-- {
		if rng.IntN(4) == 0 || !dropOne(Source) {
			dropOne(Receiver)
		}
	}
	s.rate(l)
	if sources := r.ofKind[Source]; len(sources) > 0 && rng.IntN(5) > 0 {
		if source := sources[rng.IntN(len(sources))]; l.allows(source) && s.leavesRoom(l, source) {
			l = s.withTest(l, source, by)
		}
	}
	s.grow(l, by, barred)
	return l
}

// polish kicks a layout and descends again, until the work is spent or many kicks have failed.
func (s scheduler) polish(l *layout, rng *rand.Rand, work float64) *layout {
	s.settled[l.hash] = true
	patience, until := 20+2*len(s.roster.ofKind[Source]), s.work+work
	for failed := 0; failed < patience && s.work < until && !s.stopped(); failed++ {
		next := s.kick(l, rng)
		if s.descend(next); s.whole(next) && next.value.Less(s.below(l.value)) && !s.stopped() {
			l, failed = next, -1
		}
	}
	return l
}
