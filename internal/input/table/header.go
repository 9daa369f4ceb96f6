package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// The layout of a table is judged from its opening rows.
const (
	openingRows  = 120
	openingCells = 40 // of each row
)

// A row is one of the opening rows, and what it looks like.
type row struct {
	values    []string
	line      int
	commented bool
	numbers   int      // the cells that hold a number
	known     int      // the columns that it names, taken as a header
	before    splitter // from which the row is read again
}

func (r row) isData() bool { return r.numbers > 0 && !r.commented }

// opening returns the first rows.
func opening(s splitter, o Options) []row {
	var rows []row
	columns := slices.Concat(usual, o.Want)
	for _, name := range o.headings() {
		columns = append(columns, Named(name))
	}
	for len(rows) < openingRows {
		r, ok := nextRow(&s)
		if !ok {
			break
		}
		for _, value := range r.values[:min(len(r.values), openingCells)] {
			if looksNumeric(value) || noNumber.MatchString(value) {
				r.numbers++
			}
		}
		if r.numbers == 0 {
			r.values = asHeader(r.values, s.delimiter, r.commented)
			r.known = countKnown(r.values, columns)
		}
		rows = append(rows, r)
		if r.numbers > 0 && len(r.values) > openingCells && len(rows) > 2 {
			break // a wide matrix has shown its layout
		}
	}
	return rows
}

// noNumber matches what programs write where a number is missing. It marks a row
// as data, to be refused by its line and not passed over as a title.
var noNumber = regexp.MustCompile(`^([-+]?(?i:nan|inf|infinity)|NA|#(N/A|NV|NAME\?|[A-Z/0]+!))$`)

// nextRow cuts a line whose quotes are amiss as if it had none. That is harmless
// in a title, and in the body the error comes up again.
func nextRow(s *splitter) (row, bool) {
	r := row{before: *s}
	if s.next() {
		r.values, r.line, r.commented = s.values(), s.line, s.commented()
		return r, true
	}
	if s.err == nil {
		return r, false
	}
	line, _, _ := strings.Cut(s.text[s.start:], "\n")
	r.values, r.line = strings.Split(line, string(s.delimiter)), s.line
	s.at, s.passed, s.err = min(s.start+len(line)+1, len(s.text)), s.line, nil
	return r, true
}

// asHeader drops the # that NumPy puts before a header, and gives back to their
// names the units that blanks have cut off.
func asHeader(values []string, delimiter byte, commented bool) []string {
	if commented && (delimiter == ' ' || values[0] != "#") { // alone, it heads row numbers
		values[0] = strings.TrimLeft(values[0], "# ")
	}
	if delimiter != ' ' {
		return values
	}
	var names []string
	for j, value := range values {
		if last := len(names) - 1; last >= 0 && strings.IndexAny(value, "([") == 0 {
			names[last] += " " + value
		} else if value != "" || j > 0 || !commented {
			names = append(names, value)
		}
	}
	return names
}

func countKnown(values []string, columns []Column) int {
	known := 0
	for _, value := range values[:min(len(values), openingCells)] {
		h := newHeading(value)
		if slices.ContainsFunc(columns, func(c Column) bool { return c.match(h) != noMatch }) {
			known++
		}
	}
	return known
}

// bodyWidth returns the commonest width of the rows that hold numbers, or of all
// rows if none does. A tie goes to the later row, as titles come first.
func bodyWidth(rows []row) int {
	anyData := slices.ContainsFunc(rows, row.isData)
	counts, width := map[int]int{}, 0
	for _, r := range rows {
		if n := len(r.values); r.isData() || !anyData {
			if counts[n]++; counts[n] >= counts[width] {
				width = n
			}
		}
	}
	return width
}

// findHeader returns the index of the header among rows, or -1, and the index of
// the first row of the body.
func findHeader(rows []row) (header, body int) {
	width := bodyWidth(rows)
	first := slices.IndexFunc(rows, func(r row) bool { return r.isData() && len(r.values) == width })
	// A row of "Site, 12" among the titles may be as wide as the body, so a row
	// that names two columns counts wherever it is.
	header = -1
	for i, r := range rows {
		above := first < 0 || i < first
		if r.known >= 2 || r.known == 1 && above && len(r.values) >= min(width, 2) {
			if header < 0 || above && betterHeader(r, rows[header]) {
				header = i
			}
		}
	}
	if header < 0 {
		return unnamedHeader(rows, first, width)
	}
	if first >= 0 && first+1 < header && rows[header-1].isData() && len(rows[header-1].values) == width && width > 2 {
		return unnamedHeader(rows, first, width) // a second table, which then is an error
	}
	return header, bodyUnder(rows, header)
}

func bodyUnder(rows []row, header int) int {
	body := header + 1
	for body < len(rows) && isUnderline(without(rows[body].values, rows[header].values)) {
		body++
	}
	return body
}

// without blanks the cells that repeat the header, as those merged with it do.
func without(values, header []string) []string {
	values = slices.Clone(values)
	for j := range min(len(values), len(header)) {
		if values[j] == header[j] {
			values[j] = ""
		}
	}
	return values
}

// betterHeader prefers more known names, and then a row that is wider or no comment.
func betterHeader(r, than row) bool {
	return r.known > than.known || r.known == than.known && (than.commented || len(r.values) > len(than.values))
}

// unnamedHeader is findHeader where no column is known: the header is the row of
// text that stands above the numbers and is about as wide.
func unnamedHeader(rows []row, first, width int) (header, body int) {
	if first < 0 {
		first = slices.IndexFunc(rows, func(r row) bool { return len(r.values) == width }) + 1
		return first - 1, first
	}
	// Rows with numbers next to the body belong to it, however wide, lest a
	// damaged first row be taken for a title.
	for first > 0 && rows[first-1].isData() && rows[first-1].numbers*2 > len(rows[first-1].values) {
		first--
	}
	for i := first - 1; i >= 0; i-- {
		if r := rows[i]; r.numbers == 0 && !isUnderline(r.values) {
			if len(r.values) >= width || len(r.values) == width-1 && width > 2 && !r.commented {
				return i, bodyUnder(rows, i)
			}
		}
	}
	return -1, first
}

// underline matches the cells of a row of units or of a ruled line.
var underline = regexp.MustCompile(`(?i)^(|[-=_]+|[kcm]?m|ft|feet|[mn]?s|eur|usd|€|\$|%|pp[mbt]|[mµμun]?g/(l|kg)|m[3³]/[sdh]|l/s|\(.*\)|\[.*\])$`)

func isUnderline(values []string) bool {
	return !slices.ContainsFunc(values, func(value string) bool { return !underline.MatchString(value) })
}

// readHeader sets the header and the width, and moves s to the body.
func (t *Table) readHeader(s *splitter, o Options) error {
	rows := opening(*s, o)
	header, body := findHeader(rows)
	if body >= len(rows) {
		return emptyError(s.path, rows)
	}
	*s = rows[body].before
	t.width = bodyWidth(rows[body:])
	if header < 0 {
		return nil
	}
	t.header, t.headerLine = rows[header].values, rows[header].line
	if len(t.header) == t.width-1 && hasRowNames(*s) {
		t.header = slices.Insert(t.header, 0, "")
	}
	if len(o.Columns) > 0 && (s.delimiter == ' ' || len(o.Columns) > len(t.header)) {
		return nil // the header is replaced, so its width does not count
	}
	t.width = len(t.header)
	return nil
}

// hasRowNames reports whether the next row starts with a quoted name, as in R's
// tables, which leave that column out of the header.
func hasRowNames(s splitter) bool {
	return s.next() && s.cells[0].end > s.cells[0].start && s.text[s.cells[0].start] == '"' &&
		!strings.Contains(s.value(0), ",")
}

func emptyError(path string, rows []row) error {
	if len(rows) == 0 {
		return fault.At(path, 0, "the file is empty")
	}
	return fault.At(path, rows[len(rows)-1].line, "the table has no rows")
}
