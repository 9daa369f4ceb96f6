// Package catalog turns a scenario's site sets, surveys and tables of
// measurements into items and the measurements that they bring about.
//
// A [Catalog] is what one list of sites or one file offers. A [Layout] is a
// choice from it, and [Rules.Join] makes one [Pool] of several layouts.
package catalog

import (
	"math"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// Limits on a catalog and on a pool.
const (
	MaxSites        = 250_000    // of one kind
	MaxMeasurements = 2_000_000  // of one pool
	MaxPairs        = 50_000_000 // sources times receivers, before the pair rule thins them
)

// An Item is a site or an experiment.
type Item struct {
	design.Item
	Set  string  // the name of its site set, if that has one
	Rate float64 // a source's own; 0 if it has none
}

// A Measurement is one row of a Jacobian.
type Measurement struct {
	Needs    [2]int             // its source and its receiver, or twice its one item
	Row      int                // of the user's Jacobian, for the model matrix
	Name     string             // likewise
	Std      float64            // its own noise; 0 if it has none
	Value    float64            // NaN if it has none
	Relative float64            // its own noise as a share of its value at the mean, where Std is 0
	Reading  quadrupole.Reading // of a resistivity survey
	Blank    bool               // its row has no value where others do, so it is not among the data

	Rate, Time float64 // of a pumping test; 0 is the scenario's rate, and no time
}

// A Catalog is a list of items. It never changes once it is read.
type Catalog struct {
	Items []Item
	// Crossed says that any source can be measured with any receiver. Otherwise
	// Measurements lists all that can be.
	Crossed      bool
	Measurements []Measurement
	// NoValues says why some measurements have no value, where a file is the cause.
	NoValues error
	// NoItems says why there are no items, where a file lists some.
	NoItems error

	planned bool // Measurements only says which receivers record which source
	// Electrodes are those of a resistivity survey. Every, if not nil, says that each
	// reading within those limits is a candidate; none is listed until a pool needs them.
	Electrodes *Electrodes
	Every      *quadrupole.Limits
}

// A Layout is a choice of a catalog's items.
type Layout struct {
	Name    string
	Catalog *Catalog
	Items   []int // ascending
	whole   bool  // it is all that the catalog offers
}

// Select returns the layout of the items that keep accepts.
func (c *Catalog) Select(name string, keep func(i int) bool) Layout {
	layout := Layout{Name: name, Catalog: c}
	for i := range c.Items {
		if keep(i) {
			layout.Items = append(layout.Items, i)
		}
	}
	return layout
}

// All returns the layout of every item.
func (c *Catalog) All(name string) Layout {
	layout := c.Select(name, func(int) bool { return true })
	layout.whole = true
	return layout
}

// Fixed returns the layout of the fixed items.
func (c *Catalog) Fixed(name string) Layout {
	return c.Select(name, func(i int) bool { return c.Items[i].Fixed })
}

// Rules say which sites coincide and which make a pair.
type Rules struct {
	Domain   prior.Domain
	Pairs    physics.PairRule
	Schedule *Schedule // nil unless the sites are wells
	Depth    bool      // the last axis points down
	// Unbounded admits positions outside a grid.
	Unbounded bool
	Ground
}

// resolution is the part of the domain's extent within which two sites are one.
// It lets a site survive being saved with fewer digits.
const resolution = 1e-7

// A place identifies an item across catalogs.
type place struct {
	kind design.Kind
	at   prior.Point // in steps of the resolution
	name string      // of an experiment
	copy int         // counts the items of one catalog that share the rest
}

// places returns the place of each item.
func (r Rules) places(items []Item) []place {
	lo, hi := r.Domain.Bounds()
	extent := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	if extent == 0 {
		extent = 1
	}
	places := make([]place, len(items))
	copies := make(map[place]int, len(items))
	for i, item := range items {
		p := place{kind: item.Kind}
		if item.Kind == design.Experiment {
			p.name = Fold(item.Name)
		} else {
			for axis, x := range item.At {
				p.at[axis] = math.Round((x - lo[axis]) / (resolution * extent))
			}
		}
		places[i] = p
		places[i].copy = copies[p]
		copies[p]++
	}
	return places
}

// Repeats returns the first site of a catalog that stands where an earlier one
// of its kind does, and how many do so.
func (r Rules) Repeats(c *Catalog) (first Item, count int) {
	for i, p := range r.places(c.Items) {
		if p.copy == 0 {
			continue
		}
		if count++; count == 1 {
			first = c.Items[i]
		}
	}
	return first, count
}
