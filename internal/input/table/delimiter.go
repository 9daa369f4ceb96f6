package table

import (
	"slices"
	"strings"
)

// delimiters are in order of preference. Commas come late, as they may be decimal.
const delimiters = "\t;|, "

// chooseDelimiter returns the delimiter under which the opening rows look most
// like a table.
func chooseDelimiter(s splitter, o Options) byte {
	best, bestFit := byte('\t'), 0.0 // a single column has no delimiter
	for _, s.delimiter = range []byte(delimiters) {
		if strings.IndexByte(s.text, s.delimiter) < 0 && (s.delimiter != ' ' || !strings.Contains(s.text, "\t")) {
			continue
		}
		if f := fit(opening(s, o), s.delimiter, len(o.Columns) > 0); f > bestFit {
			best, bestFit = s.delimiter, f
		}
	}
	return best
}

// fit scores rows as a table: by the columns that the header names, and then by
// the share of its cells that are numbers in rows as wide as the header. It is 0
// for a single column.
func fit(rows []row, delimiter byte, renamed bool) float64 {
	header, body := findHeader(rows)
	width, known := bodyWidth(rows[body:]), 0
	if header >= 0 && !renamed {
		width, known = len(rows[header].values), rows[header].known
	}
	if width < 2 || header < 0 && isDecimalColumn(rows, body, delimiter) {
		return 0
	}
	numbers, cells := 0, 0
	for _, r := range rows[body:] {
		if r.commented {
			continue
		}
		cells += min(len(r.values), openingCells)
		if r.fits(width, delimiter) {
			numbers += r.numbers
		}
	}
	if delimiter == ' ' && numbers == 0 && known < 2 {
		return 0 // words of a title or of a name
	}
	const plausible = 1e-3 // two columns of anything beat none
	return float64(known) + plausible + 0.99*float64(numbers)/float64(max(cells, 1))
}

// fits reports whether a row could belong to a table of that width. It may have a
// cell too many if that is the row's name; blanks would also cut "Well 1" in two.
func (r row) fits(width int, delimiter byte) bool {
	if len(r.values) == width+1 {
		return r.numbers >= min(width, openingCells-1) && (delimiter != ' ' || hasRowNames(r.before))
	}
	return len(r.values) == width || len(r.values) < width && delimiter != ' '
}

// isDecimalColumn reports whether commas have split one column of numbers, under
// its name, into whole and fractional parts.
func isDecimalColumn(rows []row, body int, delimiter byte) bool {
	return delimiter == ',' && body > 0 && rows[body-1].known == 1 && len(rows[body-1].values) == 1 &&
		!slices.ContainsFunc(rows[body:], func(r row) bool { return !looksNumeric(strings.Join(r.values, ",")) })
}
