package design

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/fault"
)

// A roster is the rules for receivers that move from source to source.
//
// A source with its receivers is a test. The roster's pool has one more item for each
// source and candidate receiver that make a measurement: their seat, which is free, and
// which those measurements need too. A layout has a receiver while it has a seat of it,
// so that a site is paid for once. Fixed receivers record every test, and need no seat.
type roster struct {
	*rules
	sites     *rules // those of a design whose receivers stay put
	perSource int
	ends      [][2]int       // the source and the receiver of each item that is a seat
	seats     [][]int        // for each source, its seats at candidates
	seatAt    map[[2]int]int // by their ends
}

// stationary returns the constraints' rules for as many receivers as one source may
// have, or names a constraint that cannot be met.
func stationary(pool Pool, c Constraints) (*rules, error) {
	if c.ReceiversPerSource < 0 {
		return nil, fault.Key("design.receivers_per_source", "is %d, and must be positive", c.ReceiversPerSource)
	}
	if len(pool.AlsoNeeds) > 0 || slices.ContainsFunc(pool.Needs, func(n [2]int) bool {
		return pool.Items[n[0]].Kind != Source || pool.Items[n[1]].Kind != Receiver
	}) {
		return nil, fault.Key("design.receivers_per_source", "needs measurements that each take a source and then a receiver")
	}
	r, err := newRules(pool, c)
	if err != nil {
		return nil, err
	}
	most := c.ReceiversPerSource
	if count, given := c.Count[Receiver]; given {
		most = min(most, count)
	}
	if most > 0 {
		found, _ := r.pack(Receiver, r.ofKind[Receiver], most, lookAheadEffort)
		most = len(found)
	}
	count := map[Kind]int{}
	maps.Copy(count, c.Count)
	count[Receiver], c.Count, c.ReceiversPerSource = most, count, 0
	return feasibleRules(pool, c)
}

func newRoster(sites *rules, c Constraints) (*roster, error) {
	pool := Pool{Items: slices.Clone(sites.Items), Needs: sites.Needs, AlsoNeeds: make([][]int, len(sites.Needs))}
	r := &roster{
		sites: sites, perSource: c.ReceiversPerSource,
		ends: make([][2]int, len(pool.Items)), seats: make([][]int, len(pool.Items)), seatAt: map[[2]int]int{},
	}
	for row, ends := range pool.Needs {
		if pool.Items[ends[1]].Fixed {
			continue
		}
		seat, known := r.seatAt[ends]
		if !known {
			seat, pool.Items, r.ends = len(pool.Items), append(pool.Items, Item{Kind: Experiment}), append(r.ends, ends)
			r.seatAt[ends] = seat
			if _, open := slices.BinarySearch(sites.ofKind[Receiver], ends[1]); open {
				r.seats[ends[0]] = append(r.seats[ends[0]], seat)
			}
		}
		pool.AlsoNeeds[row] = []int{seat}
	}
	var err error
	if r.rules, err = newRules(pool, c); err != nil {
		return nil, err
	}
	r.exact, r.budget, r.limit[Source] = sites.exact, sites.budget, sites.limit[Source]
	if count, given := c.Count[Receiver]; given {
		r.limit[Receiver] = count
	}
	return r, nil
}

func (r *roster) isSeat(i int) bool { return i >= len(r.sites.Items) }

// only returns those of the items that are of a kind.
func (r *roster) only(kind Kind, items []int) []int {
	return slices.DeleteFunc(slices.Clone(items), func(i int) bool { return r.Items[i].Kind != kind })
}

// tests returns the sources of a layout, the fixed ones first.
func (r *roster) tests(l *layout) []int { return r.only(Source, l.items()) }

// taken returns the layout's seats at a source or at a receiver.
func (r *roster) taken(l *layout, site int) (seats []int) {
	for _, i := range l.picks {
		if r.isSeat(i) && slices.Contains(r.ends[i][:], site) {
			seats = append(seats, i)
		}
	}
	return seats
}

// leaving returns what a layout loses with a site: its seats, and a source that is not fixed.
func (r *roster) leaving(l *layout, site int) []int {
	if r.Items[site].Kind == Receiver || r.Items[site].Fixed {
		return r.taken(l, site)
	}
	return append(r.taken(l, site), site)
}

// complete adds to a change of sources and seats the receivers that come and go with
// them, and reports whether the outcome keeps to the counts, the budget and the spacing.
func (r *roster) complete(l *layout, c change) (change, bool) {
	whole := change{slices.Clone(c.drop), slices.Clone(c.add)}
	for _, i := range c.add {
		if at := r.ends[i][1]; r.isSeat(i) && !l.has[at] && !slices.Contains(whole.add, at) {
			whole.add = append(whole.add, at)
		}
	}
	for _, i := range c.drop {
		at := r.ends[i][1]
		stays := func(j int) bool { return r.isSeat(j) && r.ends[j][1] == at && !slices.Contains(c.drop, j) }
		if r.isSeat(i) && !slices.Contains(whole.drop, at) && !slices.ContainsFunc(l.picks, stays) && !slices.ContainsFunc(c.add, stays) {
			whole.drop = append(whole.drop, at)
		}
	}
	return whole, r.permits(l, whole)
}

// permits tries a change on the layout, and puts that back as it was.
func (r *roster) permits(l *layout, c change) bool {
	if !slices.ContainsFunc(c.add, func(i int) bool { return !r.isSeat(i) }) {
		return true
	}
	picks, drilled, cost := slices.Clone(l.picks), slices.Clone(l.drilled), l.cost
	l.apply(change{drop: c.drop})
	ok := true
	for _, i := range c.add {
		ok = ok && (r.isSeat(i) || l.allows(i))
		l.add(i)
	}
	l.apply(change{c.add, c.drop})
	l.picks, l.drilled, l.cost = picks, drilled, cost
	return ok
}

// offer appends a change, completed, if it is allowed.
func (r *roster) offer(changes []change, l *layout, drop []int, add ...int) []change {
	if c, ok := r.complete(l, change{drop, add}); ok {
		return append(changes, c)
	}
	return changes
}

// try makes a change if it is allowed.
func (r *roster) try(l *layout, drop []int, add ...int) bool {
	c, ok := r.complete(l, change{drop, add})
	if ok {
		l.apply(c)
	}
	return ok
}

// seatings lists the ways to give a source one more receiver, in place of some seats.
func (r *roster) seatings(l *layout, source int, drop []int, barred int) (changes []change) {
	for _, seat := range r.seats[source] {
		if !l.has[seat] && r.ends[seat][1] != barred {
			changes = r.offer(changes, l, drop, seat)
		}
	}
	return changes
}

// standIns lists the ways to replace a site by another of its kind, which takes over its
// seats. A source that moves to one of its receivers changes places with it.
func (r *roster) standIns(l *layout, site int) (changes []change) {
	kind, drop, seats := r.Items[site].Kind, r.leaving(l, site), r.taken(l, site)
	for _, other := range r.ofKind[kind] {
		var add []int
		if kind == Source && l.has[other] || other == site {
			continue
		} else if kind == Source {
			add = []int{other}
		}
		for _, seat := range seats {
			ends := r.ends[seat]
			ends[kind] = other
			next, ok := r.seatAt[ends]
			if !ok && kind == Source {
				next, ok = r.seatBeside(other, site)
			}
			if ok && !l.has[next] && !slices.Contains(add, next) {
				add = append(add, next)
			}
		}
		if add != nil {
			changes = r.offer(changes, l, drop, add...)
		}
	}
	return changes
}

// seatBeside returns a source's seat at the position of a site.
func (r *roster) seatBeside(source, site int) (int, bool) {
	at := slices.IndexFunc(r.seats[source], func(seat int) bool { return r.Items[r.ends[seat][1]].At == r.Items[site].At })
	if at < 0 {
		return none, false
	}
	return r.seats[source][at], true
}

// seatInOrder fills a source's test with the first of some seats that are allowed.
func (r *roster) seatInOrder(l *layout, source int, seats []int) {
	free := r.perSource - len(r.taken(l, source))
	for _, seat := range seats {
		if free > 0 && !l.has[seat] && r.try(l, nil, seat) {
			free--
		}
	}
}

// drawn returns a random layout to which nothing can be added.
func (r *roster) drawn(rng *rand.Rand) *layout {
	shuffled := func(items []int) []int {
		items = slices.Clone(items)
		rng.Shuffle(len(items), func(a, b int) { items[a], items[b] = items[b], items[a] })
		return items
	}
	l, sources := r.empty(), shuffled(r.ofKind[Source])
	if r.exact {
		sources = r.only(Source, r.sites.random(rng).picks)
	}
	for _, source := range append(r.tests(l), sources...) {
		if l.has[source] || r.try(l, nil, source) {
			r.seatInOrder(l, source, shuffled(r.seats[source]))
			r.dropIfIdle(l, source)
		}
	}
	return l
}

// dropIfIdle drops a source that measures nothing, unless the count asks for it.
func (r *roster) dropIfIdle(l *layout, source int) {
	if !r.exact && !r.Items[source].Fixed && l.measures(source) == 0 {
		l.drop(source)
	}
}

// byHabit returns the plans that people make from an even layout of sites: its receivers
// stay put, or each test takes those nearest to its source.
func (r *roster) byHabit(even *layout) (plans []*layout) {
	for _, stay := range []bool{true, false} {
		l := r.layoutOf(r.only(Source, even.picks))
		for _, source := range r.tests(l) {
			seats := slices.Clone(r.seats[source])
			distance := func(seat int) float64 { return packing.Distance2(r.Items[source].At, r.Items[r.ends[seat][1]].At) }
			slices.SortStableFunc(seats, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
			if stay {
				r.seatInOrder(l, source, slices.DeleteFunc(slices.Clone(seats), func(seat int) bool { return !even.has[r.ends[seat][1]] }))
			}
			r.seatInOrder(l, source, seats)
		}
		plans = append(plans, l)
	}
	return plans
}
