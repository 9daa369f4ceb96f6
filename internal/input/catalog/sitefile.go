package catalog

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// columns reads a table column by column, and keeps the first error.
type columns struct {
	*table.Table
	err error
}

func (c *columns) keep(err error) { c.err = cmp.Or(c.err, err) }

func (c *columns) names(column table.Column) []string {
	values, err := c.Strings(column)
	c.keep(err)
	for i := range values {
		if values[i] = strings.TrimSpace(values[i]); strings.ContainsFunc(values[i], unicode.IsControl) {
			c.keep(c.Errorf(i, "the %s %s holds a line break or another control character", column.Name, text.Quote(values[i])))
		}
	}
	return values
}

func (c *columns) flags(column table.Column) []bool {
	values, err := c.Bools(column)
	c.keep(err)
	return values
}

// costs returns a column of costs.
func (c *columns) costs(column table.Column, fallback float64) []float64 {
	values, err := c.NumbersOr(column, fallback)
	c.keep(err)
	if row := slices.IndexFunc(values, func(v float64) bool { return v < 0 || v > spec.MaxAmount }); row >= 0 {
		c.keep(c.Errorf(row, "%s is %g, and must be from 0 to %g", column.Name, values[row], spec.MaxAmount))
	}
	return values
}

// noise returns a column of standard deviations, with 0 where none is given.
func (c *columns) noise(column table.Column) []float64 {
	values, err := c.NumbersOr(column, math.NaN())
	c.keep(err)
	for row, std := range values {
		if std <= 0 {
			c.keep(c.Errorf(row, noNoise, std))
		} else if math.IsNaN(std) {
			values[row] = 0
		}
	}
	return values
}

const noNoise = "std is %g, and no measurement is free of noise; give a value above 0"

// open reads the table that a key names.
func (r *Reader) open(key, file string, o table.Options) (*columns, error) {
	path, err := r.Find(key, file)
	if err != nil {
		return nil, err
	}
	t, err := table.Read(path, o)
	return &columns{Table: t}, err
}

// siteFile reads the sites of one kind from a table.
func (r *Reader) siteFile(key string, kind design.Kind, set spec.SiteSet, room int) ([]site, error) {
	t, err := r.open(key+".file", set.File, table.Options{Columns: set.Columns, Sheet: set.Sheet})
	if err != nil {
		return nil, err
	}
	rows := t.rowsOf(kind)
	if len(rows) > room {
		return nil, tooManySites(key+".file", float64(len(rows)))
	}
	positions, coordinates, err := r.positionsIn(t.Table)
	t.keep(err)
	names, fixed, boreholes := t.names(table.Name), t.flags(table.Fixed), t.names(table.Borehole)
	costs, setupCosts := t.costs(table.Cost, set.Cost), t.costs(table.SetupCost, 0)
	samples := r.samples(t, set)
	if t.err != nil {
		return nil, t.err
	}
	sites := make([]site, len(rows))
	for i, row := range rows {
		s := samples[row]
		s.from = origin{file: t.Path(), line: t.Line(row)}
		s.Name, s.Cost, s.Fixed = names[row], costs[row], fixed[row]
		if s.borehole, s.setupCost = boreholes[row], setupCosts[row]; s.setupCost > 0 && s.borehole == "" {
			return nil, s.from.errorf("a setup_cost needs the name of its borehole, in a column \"borehole\"")
		}
		if s.At, err = r.settle(positions[row], coordinates, s.from); err != nil {
			return nil, err
		}
		sites[i] = s
	}
	return sites, nil
}

// kindOf reads a cell of the column "kind".
func kindOf(cell string) (design.Kind, bool) {
	for _, kind := range []design.Kind{design.Source, design.Receiver, design.Experiment} {
		if strings.TrimSuffix(Fold(cell), "s") == kind.String() {
			return kind, true
		}
	}
	return 0, false
}

// hasKinds reports whether the table is a written layout. A column "kind" with
// none of the kinds in it is the user's own.
func (c *columns) hasKinds() bool {
	return slices.ContainsFunc(c.names(table.Kind), func(cell string) bool { _, ok := kindOf(cell); return ok })
}

// rowsOf returns the rows of one kind: all of them, unless the table has kinds.
func (c *columns) rowsOf(kind design.Kind) []int {
	var rows []int
	all := !c.hasKinds()
	for row, cell := range c.names(table.Kind) {
		given, ok := kindOf(cell)
		if !all && !ok {
			c.keep(c.Errorf(row, "the kind %s is none of source, receiver, experiment", text.Quote(cell)))
		}
		if all || given == kind {
			rows = append(rows, row)
		}
	}
	return rows
}

// samples returns a site for each row, with the noise and the value that the
// model point takes from it. Unless the set asks for values, a fault in them
// waits until they are needed.
func (r *Reader) samples(t *columns, set spec.SiteSet) []site {
	sites := make([]site, t.Len())
	if !r.Physics.Sampled() {
		return sites
	}
	for row, std := range t.noise(table.Named("std")) {
		sites[row].std = std
	}
	values, err := t.values(set)
	if set.Value != "" || set.Transform != "" {
		t.keep(err)
	}
	for row := range sites {
		if sites[row].value, sites[row].noValue = math.NaN(), err; err == nil {
			sites[row].value = values[row]
		}
	}
	return sites
}

// values returns the measured values of a set, transformed.
func (c *columns) values(set spec.SiteSet) ([]float64, error) {
	column := table.Value
	if set.Value != "" {
		column = table.Named(set.Value)
	} else if !c.Has(column) {
		return nil, fault.At(c.Path(), 0, "there is no column \"value\"; name the column of measured values with the set's key value. The columns are %s", text.List(c.Header()))
	}
	values, err := c.Numbers(column)
	if err != nil || set.Transform == "" || set.Transform == "none" {
		return values, err
	}
	for row, value := range values {
		if value <= 0 {
			return nil, c.Errorf(row, "%s is %g, which has no logarithm", column.Name, value)
		}
		if values[row] = math.Log(value); set.Transform == "log10" {
			values[row] /= math.Ln10
		}
	}
	return values, nil
}
