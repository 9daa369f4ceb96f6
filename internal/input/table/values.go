package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// NumberAt returns the finite number in a row and a column, both from 0.
func (t *Table) NumberAt(row, col int) (float64, error) {
	return t.numberIn(row, col, t.trimmed(row, col))
}

func (t *Table) numberIn(row, col int, cell string) (float64, error) {
	if cell == "" {
		return 0, t.Errorf(row, "%s is empty", t.label(col))
	}
	var value float64
	var err error
	if t.isTypedNumber(t.cells[row*t.width+col]) {
		value, err = text.Number(cell)
	} else {
		value, err = t.number(col, cell)
	}
	switch {
	case err == nil:
		return value, nil
	case cell == uncomputed:
		return 0, t.uncomputedError(row, col)
	case t.typed && dated.MatchString(cell):
		return 0, t.Errorf(row, "%s: %s is a date or a time, and not a number; a spreadsheet may have made it of an entry such as 12.5", t.label(col), text.Quote(cell))
	}
	return 0, t.Errorf(row, "%s: %w", t.label(col), err)
}

// dated matches a workbook's dates and times.
var dated = regexp.MustCompile(`^(\d{4}-\d\d-\d\d|\d+:\d\d:\d\d)`)

// IsNumberAt reports whether a cell looks like a number.
func (t *Table) IsNumberAt(row, col int) bool { return looksNumeric(t.TextAt(row, col)) }

func (t *Table) label(col int) string {
	if t.header != nil && t.header[col] != "" {
		return "column " + text.Quote(t.header[col])
	}
	return fmt.Sprintf("column %d", col+1)
}

// Numbers returns a column that must have a finite number in every row, and no
// no-data code.
func (t *Table) Numbers(c Column) ([]float64, error) {
	col, err := t.require(c)
	if err != nil {
		return nil, err
	}
	lacks := t.gaps(col)
	return collect(t, func(row int) (float64, error) {
		v, err := t.NumberAt(row, col)
		if err == nil && t.codes.holds(v) && lacks(row) {
			err = t.Errorf(row, "%s is %g, a no-data code; if it is meant as a number, give missing: []", t.label(col), v)
		}
		return v, err
	})
}

// NumbersOr is Numbers with a fallback for an absent column, and for cells that
// are empty or hold a no-data code; the ledger is told of the codes. Costs may
// come with their currency.
func (t *Table) NumbersOr(c Column, fallback float64) ([]float64, error) {
	read := t.NumberAt
	if c.Name == Cost.Name || c.Name == SetupCost.Name {
		read = t.amountReader()
	}
	var lacks func(row int) bool
	var coded []int
	var label string
	values, err := optional(t, c, fallback, func(row, col int) (float64, error) {
		if lacks == nil {
			lacks, label = t.gaps(col), t.label(col)
		}
		if lacks(row) {
			coded = append(coded, t.Line(row))
			return fallback, nil
		}
		return read(row, col)
	})
	if coded != nil {
		t.Warnf("%s a no-data code in %s (%s), which counts as an empty cell", t.rowsHave(len(coded)), label, onLines(coded))
	}
	return values, err
}

// Strings returns a column as text, which is empty if the column is absent.
func (t *Table) Strings(c Column) ([]string, error) {
	return optional(t, c, "", func(row, col int) (string, error) { return t.TextAt(row, col), nil })
}

// Spreadsheets write truth values in their user's language.
var (
	yes = []string{"true", "t", "yes", "y", "1", "x", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "waar", "existing", "installed"}
	no  = []string{"false", "f", "no", "n", "0", "-", "falsch", "nein", "faux", "non", "falso", "onwaar", "proposed", "planned", "candidate", "new"}
)

// Bools returns a column of truth values. Empty cells and an absent column are false.
func (t *Table) Bools(c Column) ([]bool, error) {
	return optional(t, c, false, func(row, col int) (bool, error) {
		if value, ok := truth(t.trimmed(row, col)); ok {
			return value, nil
		}
		return false, t.Errorf(row, "%s: %s is neither true nor false", t.label(col), text.Quote(t.TextAt(row, col)))
	})
}

func truth(cell string) (value, ok bool) {
	if word := strings.ToLower(cell); slices.Contains(yes, word) || slices.Contains(no, word) {
		return slices.Contains(yes, word), true
	}
	number, err := text.Number(strings.Replace(cell, ",", ".", 1))
	return number == 1, err == nil && (number == 0 || number == 1)
}

func optional[T any](t *Table, c Column, fallback T, read func(row, col int) (T, error)) ([]T, error) {
	col, err := t.Find(c)
	if err != nil {
		return nil, err
	}
	return collect(t, func(row int) (T, error) {
		if col < 0 || strings.TrimSpace(t.TextAt(row, col)) == "" {
			return fallback, nil
		}
		return read(row, col)
	})
}

func collect[T any](t *Table, read func(row int) (T, error)) ([]T, error) {
	values := make([]T, t.Len())
	for row := range values {
		var err error
		if values[row], err = read(row); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// vertical is Z with the names that count only where an axis is known to be
// missing. They are often mere attributes of points on a map.
var vertical = Column{Z.Name, slices.Concat(Z.Aliases, []string{"elev", "height", "altitude", "alt", "level"})}

// Points returns the rows' coordinates in dim dimensions, 2 or 3. With dim 0 the
// columns decide, and the result is nil and 0 if there are none.
func (t *Table) Points(dim int) ([]prior.Point, int, error) {
	if dim != 0 {
		points, err := t.PointsIn([3]Column{X, Y, vertical}, dim)
		return points, dim, err
	}
	switch {
	case t.Has(X) && t.Has(Y) && t.Has(Z):
		points, err := t.PointsIn([3]Column{X, Y, Z}, 3)
		return points, 3, err
	case t.Has(X) || t.Has(Y):
		return t.Points(2)
	}
	return nil, 0, nil
}

// PointsIn returns coordinates from the first dim of the given columns. In two
// dimensions the third column stands in for an absent second one, as in a
// vertical section.
func (t *Table) PointsIn(axes [3]Column, dim int) ([]prior.Point, error) {
	if dim == 2 && !t.Has(axes[1]) && t.Has(axes[2]) {
		axes[1] = axes[2]
	}
	points := make([]prior.Point, t.Len())
	for axis, c := range axes[:dim] {
		values, err := t.Numbers(c)
		if err != nil {
			return nil, err
		}
		if col := t.matches(c)[0]; t.elevations && strings.Contains(t.headings[col].whole, "depth") {
			return nil, fault.At(t.path, t.headerLine, "%s holds depths, and under domain.surface a position has an elevation; give the ground's elevation less the depth, and name the column for it", t.label(col))
		}
		for row, value := range values {
			points[row][axis] = value
		}
	}
	if dim == 2 && axes[1].Name != axes[2].Name && t.isSection(points, axes[2]) {
		return nil, fault.At(t.path, t.headerLine, "the domain has two axes, and %[1]s is 0 throughout while %[2]s varies; delete the one of %[1]s and %[2]s that is not its second axis",
			axes[1].Name, axes[2].Name)
	}
	if t.EndsInTotal() {
		return nil, t.Errorf(t.Len()-1, "this row looks like a total, not a place; delete it")
	}
	if dim < 2 {
		return points, nil
	}
	return points, t.project(points, axes[0].Name == X.Name && t.Geographic())
}

// EndsInTotal reports whether the last row is labelled as a spreadsheet's total.
func (t *Table) EndsInTotal() bool {
	label := plain(t.TextAt(t.Len()-1, 0))
	return t.Len() > 2 && slices.Contains([]string{"total", "totals", "grandtotal", "sum", "summe", "average"}, label)
}

// isSection reports whether points read from x and y look like a section in x and z.
func (t *Table) isSection(points []prior.Point, z Column) bool {
	if slices.ContainsFunc(points, func(p prior.Point) bool { return p[1] != 0 }) {
		return false
	}
	values, err := t.Numbers(Named(z.Name))
	return err == nil && slices.Min(values) != slices.Max(values)
}
