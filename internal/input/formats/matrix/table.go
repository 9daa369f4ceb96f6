package matrix

import (
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/table"
)

// fromTable reads a table of numbers that may have a header, a column of names,
// both or neither.
func fromTable(t *table.Table) (*Matrix, error) {
	header, top := t.Header(), 0
	if header == nil && t.Len() > 1 && isCorner(t.TextAt(0, 0)) { // a header of numbers
		header, top = make([]string, t.Width()), 1
		for j := range header {
			header[j] = t.TextAt(0, j)
		}
	}
	names := slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(heading, "name") })
	if names < 0 && (header != nil && isCorner(header[0]) || startsWithNames(t)) {
		names = 0
	}
	cols := slices.DeleteFunc(every(t.Width()), func(j int) bool { return j == names })
	m, err := zeros(t.Path(), t.Len()-top, len(cols))
	if err != nil {
		return nil, err
	}
	m.ColNames = pick(header, cols)
	for i := range m.Rows {
		row := m.Dense.Row(i)
		for j, col := range cols {
			if row[j], err = t.NumberAt(top+i, col); err != nil {
				return nil, err
			}
		}
		if names >= 0 {
			m.RowNames = append(m.RowNames, strings.Clone(t.TextAt(top+i, names)))
		}
	}
	return m, nil
}

// isCorner reports whether a cell can head the names of the rows.
func isCorner(cell string) bool {
	return slices.Contains([]string{"", "name", "names", "id", "index", "row", "obsnme", "parnme"}, strings.ToLower(cell))
}

// startsWithNames reports whether most of the first column is text. A stray word
// or NaN among numbers must stay an error.
func startsWithNames(t *table.Table) bool {
	names := 0
	for row := range t.Len() {
		if _, err := strconv.ParseFloat(t.TextAt(row, 0), 64); err != nil && !t.IsNumberAt(row, 0) {
			names++
		}
	}
	return 2*names > t.Len()
}
