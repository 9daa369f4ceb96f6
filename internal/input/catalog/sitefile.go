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
	if c.keep(err); err != nil {
		return make([]float64, c.Len())
	}
	for row, std := range values {
		if std <= 0 {
			c.keep(c.Errorf(row, noNoise, std))
		} else if math.IsNaN(std) {
			values[row] = 0
		}
	}
	return values
}

const noNoise = "std is %g, and no measurement is free of noise; give a value above 0, or leave the cell empty"

// open reads the table that a key names.
func (r *Reader) open(key, file string, o table.Options) (*columns, error) {
	path, err := r.Find(key, file)
	if err != nil {
		return nil, err
	}
	o.Ledger, o.Frame, o.Elevations = r.Ledger, r.Frame, r.hangs()
	t, err := table.Read(path, o)
	return &columns{Table: t}, err
}

// siteFile reads the sites of one kind from a table.
func (r *Reader) siteFile(key string, kind design.Kind, set spec.SiteSet, room int) ([]site, error) {
	t, err := r.open(key+".file", set.File, set.OptionsWith(set.Values))
	if err != nil {
		return nil, err
	}
	t.DropUnplaced(table.X, table.Y)
	rows := t.rowsOf(kind)
	if len(rows) > room {
		return nil, tooManySites(key+".file", float64(len(rows)))
	}
	positions, coordinates, err := r.sitePositions(t.Table)
	t.keep(err)
	names, fixed, boreholes := t.names(table.Name), t.flags(table.Fixed), t.names(table.Borehole)
	costs, setupCosts := t.costs(table.Cost, set.Cost), t.costs(table.SetupCost, 0)
	samples, rates, tests := r.samples(t, set), r.rates(t, kind, rows), t.testsIn()
	if t.err != nil {
		return nil, t.err
	}
	t.WarnOfUnjoinedVisits()
	if !r.Physics.Wired() {
		t.warnOfCosts(set, fixed, nil)
	} else if slices.Max(costs)+slices.Max(setupCosts) > 0 {
		t.Warnf("the costs are not used, since electrodes are all in place")
	}
	sites := make([]site, len(rows))
	for i, row := range rows {
		s := samples[row]
		s.from = origin{file: t.Path(), line: t.Line(row)}
		s.Name, s.Cost, s.Fixed, s.Rate, s.tests = names[row], costs[row], fixed[row], rates[row], tests[row]
		if s.borehole, s.setupCost = boreholes[row], setupCosts[row]; s.setupCost > 0 && s.borehole == "" {
			return nil, s.from.errorf("a setup_cost needs the name of its borehole, in a column \"borehole\"")
		}
		if s.At, err = r.settle(positions[row], coordinates, s.from); err != nil {
			return nil, err
		}
		sites[i] = s
	}
	if err := r.readCovariates(t, rows, sites); err != nil {
		return nil, err
	}
	return r.joinRows(t, sites, rows), nil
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
