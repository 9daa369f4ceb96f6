package catalog

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
)

// A visit is one sample that is taken at a site.
type visit struct {
	std, value float64
	blank      bool // its row has no value, where other rows do
}

// samples returns a site for each row, with the noise and the value that a sample
// takes from it. Only an inversion or a fit needs values, so a fault in them waits
// until then.
func (r *Reader) samples(t *columns, set spec.SiteSet) []site {
	sites := make([]site, t.Len())
	if !r.Physics.Sampled() {
		return sites
	}
	if others := t.Len() - len(t.rowsOf(design.Receiver)); others > 0 {
		t.Warnf("%d of %d rows %s not of the kind receiver, and %[3]s left out", others, t.Len(), text.Plural(others, "is", "are"))
	}
	t.PassOverUnlessNoise()
	stds := t.noise(table.Std)
	values, err := t.Measured(table.Value)
	blank, err := blanks(t.Path(), values, err)
	for row := range sites {
		sites[row].visit, sites[row].noValue = visit{stds[row], math.NaN(), blank(row)}, err
		if err == nil {
			sites[row].value = values[row]
		}
	}
	const vast = 1 // as the error of a logarithm, a factor of e or of ten
	if set.Transform != "" && set.Transform != "none" && slices.Max(stds) > vast {
		t.Warnf("std is taken as that of the logarithm, and reaches %g; if it is in the values' own unit, divide it by them", slices.Max(stds))
	}
	return sites
}

// blanks returns a test of whether a row lacks a value where others have one, and
// why none has, if that is so.
func blanks(path string, values []float64, unreadable error) (func(row int) bool, error) {
	if unreadable == nil && !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		unreadable = origin{file: path}.errorf("no row has a measured value")
	}
	return func(row int) bool { return unreadable == nil && math.IsNaN(values[row]) }, unreadable
}

// joinVisits makes one site of those that have one name and one position and that
// belong together. It returns the first two of them, and how many sites had several.
func (r *Reader) joinVisits(sites []site, together func(a, b site) bool) (joined []site, first [2]int, count int) {
	if !repeatsName(sites) {
		return sites, first, 0
	}
	type known struct{ from, at int }
	byName, again := map[place]known{}, map[int]bool{}
	for i, p := range r.places(itemsOf(sites)) {
		s := sites[i]
		p.name, p.copy = Fold(s.Name), 0
		k, seen := byName[p]
		if !seen || s.Name == "" || !together(joined[k.at], s) {
			byName[p] = known{i, len(joined)}
			joined = append(joined, s)
			continue
		}
		if len(again) == 0 {
			first = [2]int{k.from, i}
		}
		again[k.at] = true
		one := &joined[k.at]
		one.Fixed, one.Cost = one.Fixed || s.Fixed, max(one.Cost, s.Cost)
		one.later = append(append(one.later, s.visit), s.later...)
	}
	return joined, first, len(again)
}

// repeatsName spares the usual file, whose names all differ, the search by place.
func repeatsName(sites []site) bool {
	seen := make(map[string]bool, len(sites))
	for i := range sites {
		name := Fold(sites[i].Name)
		if seen[name] {
			return true
		}
		seen[name] = name != ""
	}
	return false
}

// joinRows is joinVisits for the sites in some rows of one table.
func (r *Reader) joinRows(t *columns, sites []site, rows []int) []site {
	joined, first, count := r.joinVisits(sites, func(a, b site) bool { return a.Rate == b.Rate && slices.Equal(a.tests, b.tests) })
	if count == 0 {
		return sites
	}
	differ := "are alike"
	if names := t.Differences(rows[first[0]], rows[first[1]]); names != nil {
		differ = "differ in " + text.List(names)
	}
	effect := "each counts once"
	if r.Physics.Sampled() {
		effect = "each row counts as a measurement of one field, with its own noise; where keeps one date or one analyte"
	}
	t.Warnf("%d %s several rows, such as %s, whose first two %s; %s", count, text.Plural(count, "site has", "sites have"), text.Quote(sites[first[0]].Name), differ, effect)
	return joined
}

// joinCampaigns is joinVisits for sites that several sets give with their values.
func (r *Reader) joinCampaigns(sites []site) []site {
	hasData := func(s site) bool { return s.from.file != "" && s.noValue == nil }
	if !r.Physics.Sampled() || !slices.ContainsFunc(sites, hasData) {
		return sites
	}
	joined, first, count := r.joinVisits(sites, func(a, b site) bool { return hasData(a) && hasData(b) && a.from != b.from })
	if count > 0 {
		r.Warn("%d %s in several sets, such as %s; each row counts as a measurement of one field, with its own noise",
			count, text.Plural(count, "site is", "sites are"), text.Quote(sites[first[0]].Name))
	}
	return joined
}

// measurements returns the samples of a site, which is a catalog's item i.
func (s site) measurements(i int) []Measurement {
	all := make([]Measurement, 0, 1+len(s.later))
	for _, v := range slices.Concat([]visit{s.visit}, s.later) {
		all = append(all, Measurement{Needs: [2]int{i, i}, Std: v.std, Value: v.value, Blank: v.blank})
	}
	return all
}

// WithoutBlanks returns a pool without the measurements whose rows have no value,
// and without the sample sites that then have none. It may be p itself.
func (p *Pool) WithoutBlanks() *Pool {
	isBlank := func(m Measurement) bool { return m.Blank }
	if !slices.ContainsFunc(p.Measurements, isBlank) {
		return p
	}
	data := *p
	data.Measurements = slices.DeleteFunc(slices.Clone(p.Measurements), isBlank)
	if slices.ContainsFunc(p.Items, func(item design.Item) bool { return item.Kind != design.Receiver }) {
		return &data
	}
	data.Items = nil
	number := make([]int, len(p.Items)) // from 1
	for i := range data.Measurements {
		for end, item := range data.Measurements[i].Needs {
			if number[item] == 0 {
				data.Items = append(data.Items, p.Items[item])
			}
			number[item] = cmp.Or(number[item], len(data.Items))
			data.Measurements[i].Needs[end] = number[item] - 1
		}
	}
	return &data
}

// warnOfCosts reports the cost cells of a table that are empty or have no effect.
// A row of an experiment may leave its cost to the others.
func (c *columns) warnOfCosts(set spec.SiteSet, fixed []bool, experiments []string) {
	cells, _ := c.Strings(table.Cost)
	free, priced := 0, false
	for row, cell := range cells {
		if priced = priced || cell != ""; cell == "" && !fixed[row] && (experiments == nil || experiments[row] == "") {
			free++
		}
	}
	switch {
	case set.Fixed:
	case priced && free > 0 && set.Cost == 0:
		c.Warnf("%d of %d rows %s no cost, and %s free", free, len(cells), text.Plural(free, "has", "have"), text.Plural(free, "is", "are"))
	case priced && free == 0 && set.Cost > 0:
		c.Warnf("the key cost has no effect: every new site has a cost of its own")
	}
	if set.SetupCost > 0 && (c.Has(table.SetupCost) || c.Has(table.Borehole)) {
		c.Warnf("the key setup_cost makes one borehole of the whole set, so the columns borehole and setup_cost are not used")
	}
}
