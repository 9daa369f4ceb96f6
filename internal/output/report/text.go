package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	textWidth = 100 // sentences wrap here
	textRows  = 40
)

// Printable replaces with U+FFFD the characters that could steer a terminal or
// reorder the text around them. White space of any sort becomes a plain space.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// WriteText writes the answer, the notes and the tables, part by part.
func (p Page) WriteText(w io.Writer) error {
	var b strings.Builder
	front, appendix := p.parts(func(s Section) bool { return !s.HTMLOnly && (len(s.Table.Rows) > 0 || s.Code != "") })
	wrap(&b, "", p.Answer)
	writePart(&b, p.Notes, front)
	if front != nil && (appendix != nil || p.Remarks != nil) {
		b.WriteString("\nAppendix\n--------\n")
	}
	writePart(&b, p.Remarks, appendix)
	_, err := io.WriteString(w, b.String())
	return err
}

func writePart(b *strings.Builder, notes []string, sections []Section) {
	if len(notes) > 0 {
		b.WriteByte('\n')
	}
	for _, note := range notes {
		wrap(b, "- ", note)
	}
	for _, s := range sections {
		fmt.Fprintf(b, "\n%s\n", Printable(s.Title))
		s.Table.writeText(b)
		for line := range strings.Lines(s.Code) {
			fmt.Fprintln(b, strings.TrimRight(Printable(line), " "))
		}
	}
}

// wrap writes a paragraph after a prefix, under which its further lines are indented.
func wrap(b *strings.Builder, prefix, text string) {
	b.WriteString(prefix)
	indent := displayWidth(prefix)
	column := indent
	for i, word := range strings.Fields(Printable(text)) {
		switch {
		case i == 0:
		case column+1+displayWidth(word) > textWidth:
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		default:
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += displayWidth(word)
	}
	b.WriteByte('\n')
}

func (t Table) writeText(b *strings.Builder) {
	t, more := t.shown(textRows)
	if len(t.Columns) == 0 {
		return
	}
	var lines [][]string
	if t.HasTitles() {
		lines = append(lines, nil)
		for _, c := range t.Columns {
			lines[0] = append(lines[0], c.Title)
		}
	}
	for _, row := range t.Rows {
		lines = append(lines, row.Cells)
	}
	widths := make([]int, len(t.Columns))
	for _, cells := range lines {
		for j, cell := range cells {
			widths[j] = max(widths[j], displayWidth(cell))
		}
	}
	for _, cells := range lines {
		t.writeLine(b, cells, widths)
	}
	if more > 0 {
		fmt.Fprintf(b, "  and %d more, in %s\n", more, Printable(t.Full))
	}
}

// writeLine aligns the cells. The last one of a table without titles is prose, and wraps.
func (t Table) writeLine(b *strings.Builder, cells []string, widths []int) {
	line := ""
	for j, cell := range cells {
		pad := strings.Repeat(" ", widths[j]-displayWidth(cell))
		switch {
		case j == len(cells)-1 && !t.HasTitles():
			wrap(b, line+"  ", cell)
			return
		case t.Columns[j].Numeric:
			line += "  " + pad + cell
		default:
			line += "  " + cell + pad
		}
	}
	fmt.Fprintln(b, strings.TrimRight(line, " "))
}

// HasTitles reports whether any column has a title.
func (t Table) HasTitles() bool {
	for _, c := range t.Columns {
		if c.Title != "" {
			return true
		}
	}
	return false
}

// displayWidth counts the columns that s takes in a terminal, where text/tabwriter would count runes.
func displayWidth(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
