package table

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// Options adjust the reading of a table.
type Options struct {
	Columns []string // names for the columns, in order, in place of any header
	Sheet   string   // the sheet of a workbook; needed only if several hold data
	Want    []Column // columns, beyond this package's own, that mark the header
}

// A Table is at least one row of cells, under a header that may be absent.
type Table struct {
	path       string
	text       string
	delimiter  byte
	header     []string
	headerLine int
	width      int
	cells      []span  // row by row, width in each
	lines      []int32 // where each row starts
	marks      func() marks
}

// Read reads the table in a file.
func Read(path string, o Options) (*Table, error) {
	raw, err := text.Bytes(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, raw, o)
}

// Parse is Read for the contents of the file at path.
func Parse(path string, raw []byte, o Options) (*Table, error) {
	if IsWorkbook(raw) {
		content, err := sheetText(path, raw, o.Sheet)
		if err != nil {
			return nil, err
		}
		return build(splitter{path: path, text: content, delimiter: '\t'}, o)
	}
	if o.Sheet != "" {
		return nil, fault.At(path, 0, "a sheet is named, but this file is no .xlsx workbook")
	}
	content, err := text.Decode(path, raw)
	if err != nil {
		return nil, err
	}
	return ParseText(path, content, o)
}

// ParseText is Read for the decoded text of the file at path.
func ParseText(path, content string, o Options) (*Table, error) {
	s := splitter{path: path, text: content}
	if t := geoEASHeader(&s); t != nil {
		return t, t.fill(s, o)
	}
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".eas" || extension == ".gslib" {
		return nil, fault.At(path, 0, "a Geo-EAS file has a title, the number of columns, a line with the name of each, and then rows of that many numbers")
	}
	s.delimiter = chooseDelimiter(s, o)
	return build(s, o)
}

func build(s splitter, o Options) (*Table, error) {
	t := &Table{path: s.path}
	if err := t.readHeader(&s, o); err != nil {
		return nil, err
	}
	return t, t.fill(s, o)
}

// fill reads the rows, once the header and the width are known.
func (t *Table) fill(s splitter, o Options) error {
	t.text, t.delimiter, t.marks = s.text, s.delimiter, sync.OnceValue(t.findMarks)
	if err := t.rename(o.Columns); err != nil {
		return err
	}
	// Short rows are padded, so a small file could ask for very many cells.
	most := float64(strings.Count(s.text[s.at:], "\n")+1) * float64(t.width)
	if err := text.Fits(t.path, "this table", most*spanSize); err != nil {
		return err
	}
	t.cells = make([]span, 0, min(int(most), len(s.text)/2+1))
	for s.next() {
		if err := t.addRow(&s); err != nil {
			return err
		}
	}
	if s.err == nil && t.Len() == 0 {
		return fault.At(t.path, t.headerLine, "the table has no rows")
	}
	return s.err
}

func (t *Table) rename(columns []string) error {
	if len(columns) > t.width {
		return fault.At(t.path, t.headerLine, "%d columns are named (%s), but the table has only %d", len(columns), text.List(columns), t.width)
	}
	if len(columns) > 0 {
		t.header = make([]string, t.width)
		copy(t.header, columns)
	}
	return nil
}

func (t *Table) addRow(s *splitter) error {
	filled := s.filled()
	if s.commented() {
		first := s.value(0)
		full := filled == t.width || len(s.cells) == t.width && filled > 1 // its last cells may be empty
		switch {
		case !full || len(first) == 1 || first[1] == ' ' || first[1] == '#' || t.width == 1:
			return nil
		case !isDigit(first[1]): // #3 is a name
			return s.errorf("%s could be a name or a row that is commented out; put the name in double quotes, or a space after the #", text.Quote(first))
		}
	}
	switch {
	case filled > t.width && s.delimiter == ',':
		return s.errorf("the row has %d values, and the table has %d columns; put quotes around values that hold a comma", filled, t.width)
	case filled > t.width, filled < t.width && (s.delimiter == ' ' || t.header == nil):
		return s.errorf("the row has %d values, and the table has %d columns", filled, t.width)
	}
	t.cells = append(t.cells, s.cells[:filled]...)
	t.cells = append(t.cells, make([]span, t.width-filled)...)
	t.lines = append(t.lines, int32(s.line))
	return nil
}

// Path returns the file that the table was read from.
func (t *Table) Path() string { return t.path }

// Len returns the number of rows, the header apart.
func (t *Table) Len() int { return len(t.lines) }

// Width returns the number of columns.
func (t *Table) Width() int { return t.width }

// Header returns the columns' names as they were written, or nil.
func (t *Table) Header() []string { return slices.Clone(t.header) }

// Line returns the line of the file, or the row of the sheet, that holds a row.
func (t *Table) Line(row int) int { return int(t.lines[row]) }

// Errorf reports a mistake in a row.
func (t *Table) Errorf(row int, format string, args ...any) error {
	return fault.At(t.path, t.Line(row), format, args...)
}

// TextAt returns the cell in a row and a column, both from 0.
func (t *Table) TextAt(row, col int) string { return t.cells[row*t.width+col].value(t.text) }
