package unknowns

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/num/cover"
	"github.com/oed/oed/prior"
)

// Field reads a value for each unknown.
func (s *Set) Field(path string) ([]float64, error) {
	return matrix.ReadField(path, s.Domain, s.Names)
}

// Columns lists the headings of the set's table, or is nil if it has none.
func (s *Set) Columns() []string {
	if s.table == nil {
		return nil
	}
	return s.table.Header()
}

// HasColumn reports whether the set's table has a column.
func (s *Set) HasColumn(name string) bool { return s.table != nil && s.table.Has(table.Named(name)) }

// Column reads a value for each unknown from a column that the set's table has.
func (s *Set) Column(name string) ([]float64, error) { return s.table.Numbers(table.Named(name)) }

// CloseTable frees the set's table, which then has no columns.
func (s *Set) CloseTable() { s.table = nil }

// Extend returns a field on a domain that has more points after the set's own. On
// a grid each of those is interpolated, and level past the outermost centres. Among
// scattered points it takes the value of the nearest.
func (s *Set) Extend(field []float64, to prior.Domain) []float64 {
	own, extended := len(field), slices.Concat(field, make([]float64, to.Len()-len(field)))
	if own == to.Len() {
		return extended
	}
	if grid, ok := s.Domain.(*prior.Grid); ok {
		for i := own; i < len(extended); i++ {
			extended[i] = interpolate(grid, field, to.At(i))
		}
		return extended
	}
	points := make([]prior.Point, own)
	for i := range points {
		points[i] = s.Domain.At(i)
	}
	index := cover.NewIndex(points)
	for i := own; i < len(extended); i++ {
		extended[i] = field[index.Nearest(to.At(i), nil)]
	}
	return extended
}

func interpolate(g *prior.Grid, field []float64, at prior.Point) float64 {
	first, spacing, cells := g.At(0), g.Spacing(), g.Cells()
	var along func(axis, cell int) float64
	along = func(axis, cell int) float64 {
		if axis < 0 {
			return field[cell]
		}
		whole, share := math.Modf(min(max((at[axis]-first[axis])/spacing[axis], 0), float64(cells[axis]-1)))
		cell = cell*cells[axis] + int(whole)
		value := along(axis-1, cell)
		if share > 0 {
			value += share * (along(axis-1, cell+1) - value)
		}
		return value
	}
	return along(g.Dim()-1, 0)
}
