package matrix

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

var valueColumn = table.Column{Name: table.Value.Name,
	Aliases: slices.Concat(table.Value.Aliases, []string{"mean", "estimate", "field", "weight", "sensitivity"})}

// ReadField reads a value for each unknown of a domain, whose names may be nil.
//
// The file holds one row or column, an array in the shape of the grid with x as
// its last axis, or a table with a column of values. Values are matched by name
// or by position where both sides have them, and else taken in order.
func ReadField(path string, d prior.Domain, names []string) ([]float64, error) {
	c, err := load(path)
	if err != nil {
		return nil, err
	}
	if c.array != nil && c.array.text == nil {
		return c.array.numbers, checkShape(path, c.array.shape, d)
	}
	if c.table != nil && (c.table.Has(valueColumn) || c.table.Has(table.X)) {
		return fieldFromTable(c.table, d, names)
	}
	m, err := c.asMatrix()
	if err != nil {
		return nil, err
	}
	return m.asField(d, names)
}

func (m *Matrix) asField(d prior.Domain, names []string) ([]float64, error) {
	var rows, cols []int
	var err error
	switch {
	case names != nil && m.Cols == 1:
		rows, err = m.FindRows(names, "the domain")
	case names != nil && m.Rows == 1:
		cols, err = m.FindCols(names, "the domain")
	default:
		err = checkShape(m.Path, []int{m.Rows, m.Cols}, d)
	}
	if err != nil {
		return nil, err
	}
	if m, err = m.Select(rows, cols); err != nil {
		return nil, err
	}
	entries, err := m.ToDense()
	return entries.Data, err
}

// checkShape accepts a flat list and the grid's own shape, whatever axes of
// length 1 they have.
func checkShape(path string, shape []int, d prior.Domain) error {
	squeeze := func(shape []int) []int {
		return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
	}
	if slices.Equal(squeeze(shape), squeeze([]int{d.Len()})) {
		return nil
	}
	grid, ok := d.(*prior.Grid)
	if !ok {
		return fault.At(path, 0, "the file holds values in the shape %v, and the domain needs a list of %d", shape, d.Len())
	}
	cells := grid.Cells()
	want := cells[:grid.Dim()]
	slices.Reverse(want)
	if slices.Equal(squeeze(shape), squeeze(want)) {
		return nil
	}
	return fault.At(path, 0, "the file holds values in the shape %v, and the grid needs a list of %d or the shape %v, with x as the last axis", shape, d.Len(), want)
}

func fieldFromTable(t *table.Table, d prior.Domain, names []string) ([]float64, error) {
	values, err := t.Numbers(findValues(t))
	if err != nil {
		return nil, err
	}
	m := &Matrix{Path: t.Path(), Rows: len(values), Cols: 1, Dense: dense.Column(values)}
	switch {
	case names != nil && t.Has(table.Name):
		if m.RowNames, err = t.Strings(table.Name); err != nil {
			return nil, err
		}
	case d.Dim() > 0 && t.Has(table.X):
		return placeValues(t, values, d)
	}
	return m.asField(d, names)
}

// findValues returns the column of values: the usual one, or the only one that
// does not say where a row belongs.
func findValues(t *table.Table) table.Column {
	others := t.Header()
	for _, c := range []table.Column{table.X, table.Y, table.Z, table.Name} {
		if j, _ := t.Find(c); j >= 0 {
			others[j] = ""
		}
	}
	others = slices.DeleteFunc(others, func(name string) bool { return name == "" })
	if !t.Has(valueColumn) && len(others) == 1 {
		return table.Named(others[0])
	}
	return valueColumn
}

// placeValues gives each row's value to the unknown at its position.
func placeValues(t *table.Table, values []float64, d prior.Domain) ([]float64, error) {
	if len(values) != d.Len() {
		return nil, fault.At(t.Path(), 0, "the table has %d rows, and the domain has %d unknowns", len(values), d.Len())
	}
	points, _, err := t.Points(d.Dim())
	if err != nil {
		return nil, err
	}
	field, filled := make([]float64, d.Len()), make([]bool, d.Len())
	for row, at := range points {
		i, ok := locate(d, at, row)
		if !ok {
			return nil, t.Errorf(row, "the domain has no unknown at %v", at[:d.Dim()])
		}
		if filled[i] {
			return nil, t.Errorf(row, "an earlier row has given a value to the unknown at %v", at[:d.Dim()])
		}
		field[i], filled[i] = values[row], true
	}
	return field, nil
}

// locate returns the cell that holds a position, or the point that is at it.
// Rounded coordinates pass for the point that is likely to be meant.
func locate(d prior.Domain, at prior.Point, likely int) (int, bool) {
	lo, hi := d.Bounds()
	if grid, ok := d.(*prior.Grid); ok {
		index := 0
		for axis := grid.Dim() - 1; axis >= 0; axis-- {
			cell := math.Floor((at[axis] - lo[axis]) / grid.Spacing()[axis])
			if cell < 0 || cell >= float64(grid.Cells()[axis]) {
				return 0, false
			}
			index = index*grid.Cells()[axis] + int(cell)
		}
		return index, true
	}
	if points, ok := d.(*prior.Points); ok && at != d.At(likely) {
		if index, found := points.Index(at); found {
			return index, true
		}
	}
	const rounding = 1e-4 // of the domain's size
	meant := d.At(likely)
	return likely, floats.Distance(at[:], meant[:], 2) <= rounding*floats.Distance(lo[:], hi[:], 2)
}
