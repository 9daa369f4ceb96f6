package results

import (
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/prior"
)

// A Site is a source, a receiver or an experiment.
type Site struct {
	Name     string    `json:"name"`
	At       []float64 `json:"at"` // nil for an experiment
	Fixed    bool      `json:"fixed"`
	Cost     float64   `json:"cost"` // without the setup of its borehole
	Borehole string    `json:"borehole,omitempty"`
	Rate     float64   `json:"rate,omitzero"`  // of a pumping well, where tests have times or their own rates
	Tests    []int     `json:"tests,omitzero"` // those that it takes part in, from 1, where receivers move
}

// Sites are the items of a layout by kind. A kind that the problem lacks is nil.
type Sites struct {
	Sources     []Site `json:"sources,omitzero"`
	Receivers   []Site `json:"receivers,omitzero"`
	Experiments []Site `json:"experiments,omitzero"`
}

var allKinds = [...]design.Kind{design.Source, design.Receiver, design.Experiment}

func (s *Sites) of(k design.Kind) *[]Site {
	switch k {
	case design.Source:
		return &s.Sources
	case design.Receiver:
		return &s.Receivers
	}
	return &s.Experiments
}

// all yields the sites kind by kind.
func (s Sites) all(yield func(design.Kind, Site) bool) {
	for _, kind := range allKinds {
		for _, site := range *s.of(kind) {
			if !yield(kind, site) {
				return
			}
		}
	}
}

func (s Sites) positions() [][]float64 {
	return convert(slices.Concat(s.Sources, s.Receivers, s.Experiments), func(site Site) []float64 { return site.At })
}

// dimension is the number of coordinates that positions have.
func dimension(positions [][]float64) int {
	dim := 0
	for _, at := range positions {
		dim = max(dim, len(at))
	}
	return min(dim, len(axisNames))
}

func newSite(item design.Item, dim int) Site {
	site := Site{Name: item.Name, Fixed: item.Fixed, Cost: item.Cost}
	if item.Kind != design.Experiment {
		site.At = slices.Clone(item.At[:dim])
	}
	if item.Borehole != nil {
		site.Borehole = item.Borehole.Name
	}
	return site
}

// A selection is some of the items of a pool, with the measurements that they bring about.
type selection struct {
	pool  design.Pool
	items []int
}

// pick selects the items of the pool that keep accepts; nil accepts all.
func pick(pool design.Pool, keep func(design.Item) bool) selection {
	s := selection{pool: pool}
	for i, item := range pool.Items {
		if keep == nil || keep(item) {
			s.items = append(s.items, i)
		}
	}
	return s
}

func isFixed(item design.Item) bool { return item.Fixed }

// check reports an index that lies outside the pool.
func (s selection) check() error {
	indices := slices.Clone(s.items)
	for row := range s.pool.Needs {
		indices = append(indices, s.pool.Needed(row)...)
	}
	for _, i := range indices {
		if i < 0 || i >= len(s.pool.Items) {
			return invalid("there is no item %d in a pool of %d", i, len(s.pool.Items))
		}
	}
	return checkMeter(s.pool.Meter)
}

func (s selection) sites(dim int) Sites {
	var sites Sites
	for _, item := range s.pool.Items {
		*sites.of(item.Kind) = []Site{}
	}
	for _, i := range s.items {
		list := sites.of(s.pool.Items[i].Kind)
		*list = append(*list, newSite(s.pool.Items[i], dim))
	}
	return sites
}

// newBoreholes lists the boreholes of the selected items that have yet to be drilled.
func (s selection) newBoreholes() []Borehole {
	drilled := map[*design.Borehole]bool{nil: true}
	for _, i := range pick(s.pool, isFixed).items {
		drilled[s.pool.Items[i].Borehole] = true
	}
	var holes []Borehole
	for _, i := range s.items {
		if hole := s.pool.Items[i].Borehole; !drilled[hole] {
			drilled[hole] = true
			holes = append(holes, Borehole(*hole))
		}
	}
	return holes
}

// cost is that of the selected items and boreholes that are new.
func (s selection) cost() (total float64) {
	for _, i := range s.items {
		if item := s.pool.Items[i]; !item.Fixed {
			total += item.Cost
		}
	}
	for _, hole := range s.newBoreholes() {
		total += hole.SetupCost
	}
	return total
}

// membership says for each item of the pool whether it is selected.
func (s selection) membership() []bool {
	in := make([]bool, len(s.pool.Items))
	for _, i := range s.items {
		in[i] = true
	}
	return in
}

// rows lists the measurements of the pool whose items are all selected.
func (s selection) rows() []int {
	in := s.membership()
	var rows []int
	for row := range s.pool.Needs {
		if !slices.ContainsFunc(s.pool.Needed(row), func(i int) bool { return !in[i] }) {
			rows = append(rows, row)
		}
	}
	return rows
}

// pair returns the items of a measurement, the source first.
func (s selection) pair(row int) (source, receiver int) {
	ends := catalog.Ends(s.pool.Items, s.pool.Needs[row])
	return ends[0], ends[1]
}

// point widens coordinates to a point.
func point(at []float64) (p prior.Point) {
	copy(p[:], at)
	return p
}
