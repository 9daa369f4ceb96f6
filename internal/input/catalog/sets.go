package catalog

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

// A site is an item on its way into a catalog.
type site struct {
	Item
	from      origin
	set       int      // the index of its set
	numbered  bool     // it takes a number in its set's series, even if it has a name
	borehole  string   // its borehole's name, if it may have one
	setupCost float64  // that borehole's, if given here
	visit              // of a sample
	later     []visit  // its further ones
	tests     []string // those that it takes part in, if it names any
	noValue   error    // why its value is NaN
}

// siteSets returns the named sites of one kind.
func (r *Reader) siteSets(key string, kind design.Kind, sets []spec.SiteSet) ([]site, error) {
	var all []site
	for i, set := range sets {
		setKey := strictyaml.Index(key, i)
		sites, err := r.expand(setKey, kind, set, MaxSites-len(all))
		if err != nil {
			return nil, err
		}
		if len(sites) == 0 && set.File != "" {
			r.Warn("%s: no row of %s has the kind %s, so the set is empty", setKey, set.File, kind)
		}
		for _, s := range sites {
			s.Kind, s.Set, s.set, s.numbered = kind, set.Name, i, s.Name == ""
			s.Fixed, s.Rate = s.Fixed || set.Fixed, cmp.Or(s.Rate, set.Rate)
			if set.Use != nil { // a candidate's own rate is only the default
				s.Rate = cmp.Or(set.Rate, s.Rate)
			}
			if set.SetupCost > 0 {
				s.borehole, s.setupCost = cmp.Or(set.Name, setKey), set.SetupCost
			}
			all = append(all, s)
		}
	}
	all = r.absorbInstalled(r.joinCampaigns(all))
	return all, nameSites(all)
}

// The memory that a site and a measurement take while a scenario is read, with their copies.
const (
	siteBytes        = 1000
	measurementBytes = 250
)

func tooManySites(key string, count float64) error {
	return fault.Key(key, "%.0f sites are too many: the limit is %d of one kind in all", count, MaxSites)
}

// expand returns the sites of one set, of which there is room for so many.
func (r *Reader) expand(key string, kind design.Kind, set spec.SiteSet, room int) ([]site, error) {
	var positions []prior.Point
	var err error
	switch {
	case set.Use != nil:
		return r.inRole(key+".use", kind, set.Use)
	case set.File != "":
		return r.siteFile(key, kind, set, room)
	case set.Line != nil:
		positions, err = r.line(key+".line", *set.Line, room)
	case set.Grid != nil && set.Grid.Count == nil:
		positions, err = r.spaced(key+".grid", *set.Grid, room)
	case set.Grid != nil:
		positions, err = r.lattice(key+".grid", *set.Grid, room)
	default:
		positions, err = r.listed(key+".points", set.Points, room)
	}
	if err := memory.Check(key, fmt.Sprintf("a set of %d sites", len(positions)), siteBytes*float64(len(positions))); err != nil {
		return nil, err
	}
	sites := make([]site, len(positions))
	for i, at := range positions {
		sites[i] = site{from: origin{key: key}, visit: visit{value: math.NaN()}}
		sites[i].At, sites[i].Cost = at, set.Cost
	}
	return sites, err
}

func (r *Reader) listed(key string, points [][]float64, room int) ([]prior.Point, error) {
	if len(points) == 0 {
		return nil, fault.Key(key, "the list is empty")
	}
	if len(points) > room {
		return nil, tooManySites(key, float64(len(points)))
	}
	positions := make([]prior.Point, len(points))
	for i, point := range points {
		var err error
		if positions[i], err = r.Position(strictyaml.Index(key, i), point); err != nil {
			return nil, err
		}
	}
	return positions, nil
}

func (r *Reader) ends(key string, from, to []float64) (a, b prior.Point, err error) {
	if a, err = r.Position(key+".from", from); err == nil {
		b, err = r.Position(key+".to", to)
	}
	return a, b, err
}

// between returns value i of count that run evenly from a to b. A lone one is a.
func between(a, b float64, i, count int) float64 {
	switch i {
	case 0:
		return a
	case count - 1:
		return b
	}
	return a + (b-a)*float64(i)/float64(count-1)
}

func (r *Reader) line(key string, line spec.Line, room int) ([]prior.Point, error) {
	if line.Count > room {
		return nil, tooManySites(key+".count", float64(line.Count))
	}
	a, b, err := r.ends(key, line.From, line.To)
	if err != nil {
		return nil, err
	}
	positions := make([]prior.Point, line.Count)
	for i := range positions {
		for axis := range a {
			positions[i][axis] = between(a[axis], b[axis], i, line.Count)
		}
	}
	return r.admitAll(positions, len(line.From) == 1 && len(line.To) == 1, key)
}

func (r *Reader) lattice(key string, lattice spec.Lattice, room int) ([]prior.Point, error) {
	a, b, err := r.ends(key, lattice.From, lattice.To)
	if err != nil {
		return nil, err
	}
	if dim := r.Domain.Dim(); len(lattice.Count) != dim {
		return nil, fault.Key(key+".count", "the domain has %d axes, so a grid of sites needs %d counts, not %d", dim, dim, len(lattice.Count))
	}
	total := 1.0
	for _, count := range lattice.Count {
		total *= float64(count)
	}
	if total > float64(room) {
		return nil, tooManySites(key+".count", total)
	}
	positions := make([]prior.Point, int(total))
	for i := range positions {
		rest := i
		for axis, count := range lattice.Count {
			positions[i][axis] = between(a[axis], b[axis], rest%count, count)
			rest /= count
		}
	}
	return r.admitAll(positions, false, key)
}

func itemsOf(sites []site) []Item {
	items := make([]Item, len(sites))
	for i, s := range sites {
		items[i] = s.Item
	}
	return items
}

// assemble makes a catalog of the sites of both kinds.
func (r *Reader) assemble(sites []site) (*Catalog, error) {
	boreholes, err := r.boreholes(sites)
	if err != nil {
		return nil, err
	}
	c := &Catalog{Items: itemsOf(sites), Crossed: r.Physics.Paired()}
	for i, s := range sites {
		c.Items[i].Borehole = boreholes[Fold(cmp.Or(s.borehole, s.Set))]
		if !c.Crossed {
			c.Measurements = append(c.Measurements, s.measurements(i)...)
			c.NoValues = cmp.Or(c.NoValues, s.noValue)
		}
	}
	if i := slices.IndexFunc(sites, func(s site) bool { return s.borehole != "" }); i >= 0 && len(boreholes) == 0 {
		r.Warn("%s: the column borehole has no effect, since no borehole has a setup_cost", filepath.Base(sites[i].from.file))
	}
	r.shareWells(c)
	return c, r.pairByTest(c, sites)
}

// boreholes returns the boreholes that have a setup cost, by folded name. A
// layout's sites may lie in those of the candidates.
func (r *Reader) boreholes(sites []site) (map[string]*design.Borehole, error) {
	holes := map[string]*design.Borehole{}
	for _, s := range sites {
		switch hole := holes[Fold(s.borehole)]; {
		case s.setupCost == 0:
		case hole == nil:
			holes[Fold(s.borehole)] = &design.Borehole{Name: s.borehole, SetupCost: s.setupCost}
		case hole.SetupCost != s.setupCost:
			return nil, s.from.errorf("the borehole %s has the setup costs %g and %g; it is paid once, so give one value",
				text.Quote(s.borehole), hole.SetupCost, s.setupCost)
		}
	}
	if r.Candidates == nil {
		return holes, nil
	}
	for _, item := range r.Candidates.Items {
		if hole := item.Borehole; hole != nil && holes[Fold(hole.Name)] == nil {
			holes[Fold(hole.Name)] = hole
		}
	}
	return holes, nil
}
