package table

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// A Cell is one value as it is written. The zero Cell is empty.
type Cell struct {
	written string
	number  bool
}

// Text returns a cell that a spreadsheet shows as text and that Read gives back as
// it was. Text that could pass for a formula gets an apostrophe in front.
func Text(s string) Cell {
	if isFormula(s) {
		s = "'" + s
	}
	if strings.ContainsAny(s, "\",;|#\t\n\r") || s != strings.TrimSpace(s) {
		s = quote(s)
	}
	return Cell{written: s}
}

// Number returns a cell that reads back as exactly v. NaN and infinity, which
// stand for no value, give an empty cell.
func Number(v float64) Cell {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return Cell{}
	case size >= 1 && size < 1e15: // keeps map coordinates out of exponent form
		return Cell{strconv.FormatFloat(v, 'f', -1, 64), true}
	}
	return Cell{strconv.FormatFloat(v, 'g', -1, 64), true}
}

// Int returns a cell that holds a whole number.
func Int(v int) Cell { return Cell{strconv.Itoa(v), true} }

// Bool returns a cell that holds true or false.
func Bool(v bool) Cell { return Cell{written: strconv.FormatBool(v)} }

// A Writer writes comma-separated UTF-8.
type Writer struct{ out *bufio.Writer }

// NewWriter starts a table with its header.
func NewWriter(w io.Writer, header ...string) *Writer {
	cells := make([]Cell, len(header))
	for i, name := range header {
		cells[i] = Text(name)
	}
	writer := &Writer{bufio.NewWriter(w)}
	writer.Row(cells...)
	return writer
}

// Row adds a row. Flush reports any failure to write it.
func (w *Writer) Row(cells ...Cell) {
	line := w.out.AvailableBuffer()
	for i, cell := range cells {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(line, cell.written...)
	}
	_, _ = w.out.Write(append(line, '\n')) // the buffer keeps its first error
}

// Flush ends the table, and returns the first error in writing it.
func (w *Writer) Flush() error { return w.out.Flush() }

func quote(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` }

// isFormula reports whether s starts as a formula does, behind any blanks and
// apostrophes. Looking behind apostrophes makes the escape reversible.
func isFormula(s string) bool {
	s = strings.TrimLeftFunc(s, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) })
	return s != "" && strings.IndexByte("=+-@", s[0]) >= 0
}

// unescape undoes what Text does to a formula.
func unescape(s string) string {
	if strings.HasPrefix(s, "'") && isFormula(s) {
		return s[1:]
	}
	return s
}
