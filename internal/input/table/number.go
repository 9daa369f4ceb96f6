package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// A reading is one convention for writing numbers.
type reading struct {
	decimal, group string
	grouped        *regexp.Regexp // a number with its thousands set apart
}

var (
	withPoint = newReading(".", ",")
	withComma = newReading(",", ".")
)

// spacers set thousands apart under either convention.
const spacers = " '\u2019\u00a0\u202f\u2009"

func newReading(decimal, group string) reading {
	return reading{decimal, group, regexp.MustCompile(`^[-+\x{2212}]?[1-9]\d{0,2}([` + group + spacers + `]\d{3})+([` + decimal + `]\d*)?$`)}
}

func (r reading) number(cell string) (float64, bool) {
	if strings.ContainsAny(cell, r.group+spacers) {
		if !r.grouped.MatchString(cell) {
			return 0, false
		}
		cell = strings.Map(func(c rune) rune {
			if strings.ContainsRune(r.group+spacers, c) {
				return -1
			}
			return c
		}, cell)
	}
	value, err := text.Number(strings.Replace(cell, r.decimal, ".", 1))
	return value, err == nil
}

// looksNumeric reports whether a cell is a number under some convention.
func looksNumeric(cell string) bool {
	if !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	_, point := withPoint.number(cell)
	if point {
		return true
	}
	_, comma := withComma.number(cell)
	return comma
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// twoWays returns the mark in a cell such as 1,234 or 12.345, which is a number
// under both conventions and not the same one. It is 0 for any other cell.
func twoWays(cell string) byte {
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		cell = cell[1:]
	}
	at := len(cell) - 4
	if at < 1 || at > 3 || cell[0] == '0' || cell[at] != '.' && cell[at] != ',' {
		return 0
	}
	for i := range len(cell) {
		if i != at && !isDigit(cell[i]) {
			return 0
		}
	}
	return cell[at]
}

// marks is what a table's unambiguous numbers show of its convention.
type marks struct{ decimalPoint, decimalComma, groupingPoint, groupingComma bool }

// findMarks looks at every step-th cell from the first: at all, or at one column.
func (t *Table) findMarks(first, step int) marks {
	var m marks
	if !strings.Contains(t.text, ",") || t.delimiter == ',' && !strings.Contains(t.text, `"`) {
		return marks{decimalPoint: true} // no cell holds a comma
	}
	for i := first; i < len(t.cells); i += step {
		if t.isTypedNumber(t.cells[i]) {
			continue
		}
		cell := strings.TrimSpace(t.cells[i].value(t.text))
		hasPoint, hasComma := strings.Contains(cell, "."), strings.Contains(cell, ",")
		news := hasPoint && !m.decimalPoint || hasComma && !m.decimalComma || strings.Count(cell, ".")+strings.Count(cell, ",") > 1
		if !news || twoWays(cell) != 0 {
			continue
		}
		if _, ok := withPoint.number(cell); ok {
			m.decimalPoint, m.groupingComma = m.decimalPoint || hasPoint, m.groupingComma || hasComma
		} else if _, ok := withComma.number(cell); ok {
			m.decimalComma, m.groupingPoint = m.decimalComma || hasComma, m.groupingPoint || hasPoint
		}
	}
	return m
}

// number reads a cell of a column, or a part of one, that is not empty.
func (t *Table) number(col int, cell string) (float64, error) {
	if mark := twoWays(cell); mark != 0 {
		return t.settle(col, cell, mark)
	}
	if strings.IndexByte(cell, ',') < 0 {
		if value, err := text.Number(cell); err == nil {
			return value, nil
		}
	}
	for _, r := range []reading{withComma, withPoint} {
		if value, ok := r.number(cell); ok {
			return value, nil
		}
	}
	return text.Number(cell)
}

// settle reads a cell whose mark could be decimal or set off thousands, as the
// table's other numbers show. That a point sets off thousands must show in the
// cell's own column, unless semicolons between the cells bear it out.
func (t *Table) settle(col int, cell string, mark byte) (float64, error) {
	m := t.marks()
	point, comma := m.decimalPoint || m.groupingComma, m.decimalComma || m.groupingPoint
	var chosen reading
	switch {
	case mark == '.' && (!comma || m.decimalPoint && !m.groupingPoint):
		return text.Number(cell)
	case mark == '.' && m.groupingPoint && !point && (t.delimiter == ';' || t.hasDecimalCommas(col)):
		chosen = withComma
	case mark == ',' && !point && (comma || t.delimiter == ';'):
		chosen = withComma
	case mark == ',' && !comma && (m.groupingComma || point && t.delimiter == ','):
		chosen = withPoint
	default:
		return 0, fmt.Errorf("%s could mean %s or %s; save the table with one decimal mark and no thousands separators",
			text.Quote(cell), strings.Replace(cell, ",", ".", 1), strings.Replace(cell, string(mark), "", 1))
	}
	value, _ := chosen.number(cell)
	return value, nil
}

// hasDecimalCommas reports whether a column's own numbers show that convention.
func (t *Table) hasDecimalCommas(col int) bool {
	m, known := t.columnMarks[col]
	if !known {
		m = t.findMarks(col, t.width)
		t.columnMarks[col] = m
	}
	return m.decimalComma || m.groupingPoint
}
