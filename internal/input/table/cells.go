package table

import (
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// New makes a table of cells that know their types, as a map layer's attributes
// do. A [Number] is read as just that number, whatever the other cells look like.
// In messages, a row's line is its number from 1.
func New(path string, header []string, rows [][]Cell, o Options) (*Table, error) {
	if len(rows) == 0 {
		return nil, fault.At(path, 0, "the table has no rows")
	}
	t := &Table{path: path, header: header, width: len(header), typed: true, delimiter: '\t'}
	var content strings.Builder
	for i, cells := range rows {
		if len(cells) > t.width {
			return nil, fault.At(path, i+1, "the row has %d values, and the table has %d columns", len(cells), t.width)
		}
		for _, cell := range cells {
			start := content.Len()
			content.WriteString(cell.typed())
			t.cells = append(t.cells, span{uint32(start), uint32(content.Len())})
		}
		t.cells = append(t.cells, make([]span, t.width-len(cells))...)
		t.lines = append(t.lines, int32(i+1))
	}
	t.text = content.String()
	if err := t.rename(o.Columns); err != nil {
		return nil, err
	}
	return t, t.finish(o)
}

// typed returns the cell as the text of a typed table holds it: in quotes unless
// it is a number.
func (c Cell) typed() string {
	if c.number || c.written == "" || c.written[0] == '"' {
		return c.written
	}
	return quote(c.written)
}

// isTypedNumber reports whether the file itself says that a cell is a number.
func (t *Table) isTypedNumber(c span) bool {
	return t.typed && c.end > c.start && t.text[c.start] != '"'
}
