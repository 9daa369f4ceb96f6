package catalog

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
)

// A Pool is the items of some layouts with all that they can measure.
type Pool struct {
	Items        []design.Item
	Measurements []Measurement
	Electrodes   *Electrodes // of a resistivity survey
	Offered      bool        // its readings are candidates
}

// A Role is what a layout is in a pool.
type Role int

const (
	// Added items keep their cost, and are fixed only if their catalog says so.
	Added Role = iota
	// Base items are all fixed.
	Base
	// Offered items are the candidates. They are added, pair with the sites of a
	// base survey too, and do not repeat what a base has measured.
	Offered
	// Past items are fixed, and stay apart from all others: their campaign is over,
	// and its instruments are gone.
	Past
)

// A Part is a layout in a role.
type Part struct {
	Layout
	Role Role
}

// A member is an item of a pool, with what its parts say of it.
type member struct {
	design.Item
	crossed  bool     // some part would pair it with any site of the other kind
	surveyed bool     // some part lists its pairs
	offered  bool     // it is a candidate
	past     bool     // it is of a past layout
	rate     float64  // the last that a part gives it
	base     *Catalog // the last base that holds it
	first    *Catalog // the first catalog that holds it
}

// A union gathers the items of parts, once for each place.
type union struct {
	Rules
	members   []member
	byPlace   map[place]int
	names     map[place]bool
	boreholes map[string]*design.Borehole
	catalogs  []*Catalog
	memberOf  map[*Catalog][]int // for each item of a catalog; -1 if no part has it
	offered   *Catalog
}

// Join returns the pool of some layouts. Sites of one kind that coincide are one
// item, which keeps the name that the first part gives it.
func (r Rules) Join(parts ...Part) (*Pool, error) {
	if slices.ContainsFunc(parts, func(p Part) bool { return p.Catalog.Electrodes != nil }) {
		return r.joinReadings(parts)
	}
	u := &union{
		Rules: r, byPlace: map[place]int{}, names: map[place]bool{},
		boreholes: map[string]*design.Borehole{}, memberOf: map[*Catalog][]int{},
	}
	for _, part := range parts {
		u.add(part)
	}
	u.waiveDrilled()
	pool := &Pool{Items: make([]design.Item, len(u.members))}
	for i, m := range u.members {
		pool.Items[i] = m.Item
	}
	for _, c := range u.catalogs {
		pool.Measurements = u.appendListed(pool.Measurements, c)
	}
	var err error
	if pool.Measurements, err = u.appendCrossed(pool.Measurements); err != nil {
		return nil, err
	}
	if pool.Measurements, err = u.schedule(pool.Measurements); err != nil {
		return nil, err
	}
	return pool, nil
}

func (u *union) add(part Part) {
	c := part.Catalog
	if part.Role == Past {
		c = new(*c)
	}
	if u.memberOf[c] == nil {
		u.catalogs = append(u.catalogs, c)
		u.memberOf[c] = slices.Repeat([]int{-1}, len(c.Items))
	}
	if part.Role == Offered {
		u.offered = c
	}
	places := u.places(c.Items)
	for _, i := range part.Items {
		at, known := u.byPlace[places[i]]
		if !known || part.Role == Past {
			if at = len(u.members); part.Role != Past {
				u.byPlace[places[i]] = at
			}
			u.members = append(u.members, member{Item: u.adopt(c.Items[i].Item, part.Name), first: c})
		}
		u.memberOf[c][i] = at
		m := &u.members[at]
		m.Fixed = m.Fixed || c.Items[i].Fixed || part.Role == Base || part.Role == Past
		m.past, m.rate = part.Role == Past, cmp.Or(c.Items[i].Rate, m.rate)
		m.crossed = m.crossed || c.Crossed
		m.surveyed = m.surveyed || !c.Crossed
		m.offered = m.offered || part.Role == Offered
		if part.Role == Base {
			m.base = c
		}
	}
}

// adopt gives an item a name that is free in the pool, and the pool's borehole
// of its borehole's name.
func (u *union) adopt(item design.Item, layout string) design.Item {
	for u.names[place{kind: item.Kind, name: Fold(item.Name)}] {
		item.Name = layout + "/" + item.Name
	}
	u.names[place{kind: item.Kind, name: Fold(item.Name)}] = true
	if hole := item.Borehole; hole != nil && hole.Name != "" {
		if u.boreholes[Fold(hole.Name)] == nil {
			u.boreholes[Fold(hole.Name)] = hole
		}
		item.Borehole = u.boreholes[Fold(hole.Name)]
	}
	return item
}

// appendListed adds those of a catalog's own measurements whose items are there.
func (u *union) appendListed(to []Measurement, c *Catalog) []Measurement {
	for _, m := range c.Measurements {
		m.Needs = [2]int{u.memberOf[c][m.Needs[0]], u.memberOf[c][m.Needs[1]]}
		if min(m.Needs[0], m.Needs[1]) >= 0 && u.keeps(c, m.Needs) {
			to = append(to, m)
		}
	}
	return to
}

func (u *union) keeps(c *Catalog, needs [2]int) bool {
	a, b := u.members[needs[0]], u.members[needs[1]]
	switch {
	case needs[0] != needs[1]:
		return c != u.offered || a.base == nil || a.base == c || a.base != b.base
	case a.base != nil: // a lone item is measured once, as its base has it
		return c == a.base
	}
	return c == a.first
}

// crosses reports whether a source and a receiver pair up beyond what is listed.
func (u *union) crosses(s, r member) bool {
	if s.past || r.past {
		return s.first == r.first && s.crossed
	}
	if u.offered == nil {
		joinsBase := func(m, other member) bool { return m.base == nil && !m.surveyed && other.base != nil }
		return s.crossed && r.crossed || joinsBase(s, r) || joinsBase(r, s)
	}
	if s.surveyed && r.surveyed {
		return s.crossed && r.crossed && s.base != nil && s.base == r.base && s.base.Crossed
	}
	isNew := func(m member) bool { return m.offered && m.crossed && !m.Fixed }
	return s.crossed && r.crossed || isNew(s) || isNew(r)
}

// appendCrossed adds the pairs that no catalog lists, source by source.
func (u *union) appendCrossed(to []Measurement) ([]Measurement, error) {
	if !slices.ContainsFunc(u.catalogs, func(c *Catalog) bool { return c.Crossed }) {
		return to, nil
	}
	var sites [2][]int
	for i, m := range u.members {
		sites[m.Kind] = append(sites[m.Kind], i)
	}
	sources, receivers := sites[design.Source], sites[design.Receiver]
	pairs, dim := len(sources)*len(receivers), u.Domain.Dim()
	tooMany := fault.New("%d sources and %d receivers make %d pairs, and the limit is %d measurements, out of at most %d pairs before the key pairs thins them; list fewer sites",
		len(sources), len(receivers), pairs, MaxMeasurements, MaxPairs)
	if pairs > MaxPairs || pairs > MaxMeasurements && u.Pairs == (physics.PairRule{}) {
		return nil, tooMany
	}
	for _, s := range sources {
		for _, r := range receivers {
			if u.Pairs.Allows(dim, u.members[s].At, u.members[r].At) && u.crosses(u.members[s], u.members[r]) {
				to = append(to, Measurement{Needs: [2]int{s, r}, Value: math.NaN()})
			}
		}
		if len(to) > MaxMeasurements {
			return nil, tooMany
		}
		if bytes := measurementBytes * float64(len(to)); bytes > memory.Limit() {
			return nil, memory.Check("sources", fmt.Sprintf("a list of %d or more measurements", len(to)), bytes)
		}
	}
	return to, nil
}

// Design returns the pool without its Jacobians and noise.
func (p *Pool) Design() design.Pool {
	needs := make([][2]int, len(p.Measurements))
	for i, m := range p.Measurements {
		needs[i] = m.Needs
	}
	return design.Pool{Items: p.Items, Needs: needs, Meter: p.meter()}
}
