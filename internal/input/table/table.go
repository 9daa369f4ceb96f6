package table

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/formats/vector"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A Table is at least one row of cells, under a header that may be absent.
type Table struct {
	frame       *crs.Frame
	path        string
	text        string
	delimiter   byte
	header      []string
	headerLine  int
	width       int
	cells       []span  // row by row, width in each
	lines       []int32 // where each row starts
	marks       func() marks
	columnMarks map[int]marks
	typed       bool // the file tells numbers from text, which is in quotes

	headings []heading
	labelled bool // a heading may go on after its name, as in Geo-EAS
	picks    []picked
	valueAt  int // the column that the rules name, or -1
	rules    ValueRules
	codes    codes

	elevations bool // as in Options

	allRows int // before any was left out
	uses    []use
	notes   []string
}

// Read reads the table in a file, or the points of a GIS layer.
func Read(path string, o Options) (*Table, error) {
	if vector.Is(path) {
		return readLayer(path, o)
	}
	raw, err := text.Bytes(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, raw, o)
}

// Parse is Read for the contents of the file at path.
func Parse(path string, raw []byte, o Options) (*Table, error) {
	if IsWorkbook(raw) {
		return parseWorkbook(path, raw, o)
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
	t := &Table{path: path}
	return t, t.build(s, o)
}

func (t *Table) build(s splitter, o Options) error {
	if err := t.readHeader(&s, o); err != nil {
		return err
	}
	return t.fill(s, o)
}

// fill reads the rows, once the header and the width are known.
func (t *Table) fill(s splitter, o Options) error {
	t.text, t.delimiter = s.text, s.delimiter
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
	switch {
	case s.err != nil:
		return s.err
	case t.Len() == 0:
		return fault.At(t.path, t.headerLine, "the table has no rows")
	}
	return t.finish(o)
}

// finish prepares a table that has its cells for being read.
func (t *Table) finish(o Options) error {
	t.frame = o.Frame
	t.allRows, t.uses, t.marks = t.Len(), make([]use, t.width), sync.OnceValue(func() marks { return t.findMarks(0, 1) })
	t.columnMarks = map[int]marks{}
	if len(o.Where) > 0 {
		t.marks() // all rows show the convention
	}
	for _, name := range t.header {
		h := newHeading(name)
		if words := strings.Fields(name); t.labelled && len(words) > 1 {
			h.first = plain(words[0])
		}
		t.headings = append(t.headings, h)
	}
	return t.apply(o)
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
	if filled == 1 && s.value(0) == "```" { // it closes a table that was pasted from a chat or a notebook
		return nil
	}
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

func (t *Table) trimmed(row, col int) string { return strings.TrimSpace(t.TextAt(row, col)) }
