package survey

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

var (
	sourceAxes   = axesOf("s", "source", "src", "shot", "tx", "transmitter")
	receiverAxes = axesOf("r", "receiver", "rec", "rcv", "rx", "g", "geophone")
	valueColumn  = table.Column{Name: table.Value.Name,
		Aliases: slices.Concat(table.Value.Aliases, []string{"t", "tt", "time", "traveltime", "datatraveltime", "drawdown"})}
	columns = slices.Concat(sourceAxes[:], receiverAxes[:], []table.Column{valueColumn})
)

// axesOf returns the coordinates of one end, such as sx, also as source_x, xs or
// source_easting. The first word gives the columns their names.
func axesOf(words ...string) [3]table.Column {
	var axes [3]table.Column
	for axis, names := range [3][]string{{"x", "easting"}, {"y", "northing"}, {"z", "depth", "elevation"}} {
		axes[axis].Name = words[0] + names[0]
		for _, word := range words {
			for _, name := range names {
				axes[axis].Aliases = append(axes[axis].Aliases, word+name, name+word)
			}
		}
	}
	return axes
}

func parseTable(path string, raw []byte, o Options) (*Survey, error) {
	if o.Want = slices.Concat(o.Want, columns); o.Pumped {
		o.Want = slices.Concat([]table.Column{timeColumn, table.Rate}, o.Want)
	}
	t, err := table.Parse(path, raw, o.Options)
	if err != nil {
		return nil, err
	}
	t.DropUnplaced(slices.Concat(sourceAxes[:], receiverAxes[:], []table.Column{table.X, table.Y})...)
	s := &Survey{Dim: o.Dim, Lines: make([]int, t.Len())}
	if o.Solid && (t.Has(receiverAxes[1]) && t.Has(receiverAxes[2]) || !t.Has(receiverAxes[0]) && t.Axes() == 3) {
		s.Dim = 3
	}
	for row := range s.Lines {
		s.Lines[row] = t.Line(row)
	}
	from, to, err := s.readEnds(t)
	if err != nil {
		return nil, err
	}
	s.connect(from, to)
	if err = s.readTests(t, o); err != nil {
		return nil, err
	}
	if t.HasValues(valueColumn) || o.Values != (table.ValueRules{}) {
		s.Values, s.NoValues = t.Measured(valueColumn)
	}
	if clock := (table.Column{Name: "time", Aliases: []string{"t"}}); from == nil && s.Values != nil && !t.HasValues(table.Value) && t.Has(clock) {
		t.Warnf("the column of times is taken for the samples' values; the key value names another")
	}
	s.Std, err = t.NumbersOr(table.Std, math.NaN())
	s.Values, s.Std = unlessEmpty(s.Values), unlessEmpty(s.Std)
	return s, err
}

// readEnds returns each measurement's source and receiver, and sets s.Dim.
func (s *Survey) readEnds(t *table.Table) (from, to []prior.Point, err error) {
	paired := t.Has(sourceAxes[0])
	if !paired && !t.Has(receiverAxes[0]) {
		if !t.Has(table.X) {
			return nil, nil, lacksSites(t)
		}
		to, s.Dim, err = t.Points(s.Dim)
		return nil, to, err
	}
	solid := t.Has(receiverAxes[1]) && t.Has(receiverAxes[2])
	switch {
	case s.Dim == 0 && solid:
		s.Dim = 3
	case s.Dim == 0:
		s.Dim = 2
	case s.Dim == 2 && solid && paired:
		return readSection(t)
	}
	if paired {
		if from, err = t.PointsIn(sourceAxes, s.Dim); err != nil {
			return nil, nil, err
		}
	}
	to, err = t.PointsIn(receiverAxes, s.Dim)
	return from, to, err
}

// offPlane is the advice on sites that lie in no plane of the axes.
const offPlane = "give domain.section to project them onto a vertical plane, or use a domain of three axes"

// readSection reads pairs that have three coordinates into a plane. To drop a
// coordinate that varies would change the distances.
func readSection(t *table.Table) (from, to []prior.Point, err error) {
	if from, err = t.PointsIn(sourceAxes, 3); err != nil {
		return nil, nil, err
	}
	if to, err = t.PointsIn(receiverAxes, 3); err != nil {
		return nil, nil, err
	}
	both := slices.Concat(from, to)
	if !Flatten(both) {
		return nil, nil, fault.At(t.Path(), 0, "the sites vary in both y and z, and the domain has two axes; "+offPlane+
			", or, if the header is wrong, name the columns with `columns`, such as [sx, sy, rx, ry, value, std]")
	}
	return both[:len(from)], both[len(from):], nil
}

// Flatten puts points into two dimensions by dropping z, or else y, whichever is
// the same for all. It reports whether one is.
func Flatten(points []prior.Point) bool {
	varies := func(axis int) bool {
		return slices.ContainsFunc(points, func(p prior.Point) bool { return p[axis] != points[0][axis] })
	}
	second := 1
	switch y, z := varies(1), varies(2); {
	case y && z:
		return false
	case z, !y && len(points) > 0 && points[0][1] == 0:
		second = 2
	}
	for i, p := range points {
		points[i] = prior.Point{p[0], p[second]}
	}
	return true
}

func lacksSites(t *table.Table) error {
	found := "the table has no header"
	if header := t.Header(); header != nil {
		found = "the columns are " + text.List(header)
	}
	return fault.At(t.Path(), 0, "a survey needs the columns sx, sy, rx, ry (with sz, rz in 3-D), or x, y for samples, and %s; name them with `columns`", found)
}

// unlessEmpty returns nil for a column that is absent, or empty as in a plan.
func unlessEmpty(values []float64) []float64 {
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return nil
	}
	return values
}
