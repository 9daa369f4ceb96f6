// Package report lays out what a command found, once, as a [Page], which it writes
// as text for a terminal or as one self-contained HTML file.
//
// Every string is taken as plain text from an untrusted source.
package report

// A Page is an answer with its evidence, in two parts. The first is for the client
// and the crew, and the appendix for whoever checks the work.
type Page struct {
	Name     string   // of the scenario
	Kind     string   // such as "Survey design"
	Answer   string   // a sentence or two
	Notes    []string // what else the reader should know at once
	Remarks  []string // like Notes, but they open the appendix
	Sections []Section

	// These are for HTML only.
	Headlines []Headline
	Warnings  []string
	Footer    string
	Units     []string // that must stay on the line of their number
}

// Pictures returns the pictures of all sections, for the caller to draw.
func (p Page) Pictures() []*Picture {
	var all []*Picture
	for _, s := range p.Sections {
		for i := range s.Pictures {
			all = append(all, &s.Pictures[i])
		}
	}
	return all
}

// parts splits the sections that keep accepts, in their order.
func (p Page) parts(keep func(Section) bool) (front, appendix []Section) {
	for _, s := range p.Sections {
		switch {
		case !keep(s):
		case s.Front:
			front = append(front, s)
		default:
			appendix = append(appendix, s)
		}
	}
	return front, appendix
}

// A Headline is a number to show large.
type Headline struct{ Value, Label string }

// A Section is a part of a page. One without a table, code or picture is left out.
type Section struct {
	Title    string    // may be empty if there are only pictures
	Pictures []Picture // for HTML only
	Text     string    // explains the table; for HTML only
	Table    Table
	Code     string // shown as it is
	HTMLOnly bool
	Front    bool // it is in the first part, not in the appendix
}

// A Picture is a PNG image with a caption.
type Picture struct {
	File    string // its name in the output folder
	Caption string
	Draw    func() ([]byte, error)
	PNG     []byte // the result of Draw, which [Page.WriteHTML] needs
}

// A Table is rows of text under titles.
type Table struct {
	Columns []Column
	Rows    []Row
	// Full names the file that has every row. Where it is set, a long table is cut short.
	Full string
}

// A Column has a title and an alignment.
type Column struct {
	Title   string
	Numeric bool
}

// A Row has a cell for each column.
type Row struct {
	Cells  []string
	Strong bool // it is the answer
}

// Labels returns columns of text.
func Labels(titles ...string) []Column { return columns(titles, false) }

// Numbers returns columns of numbers.
func Numbers(titles ...string) []Column { return columns(titles, true) }

func columns(titles []string, numeric bool) []Column {
	out := make([]Column, len(titles))
	for i, title := range titles {
		out[i] = Column{title, numeric}
	}
	return out
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// Stress marks the last row as the answer.
func (t *Table) Stress() { t.Rows[len(t.Rows)-1].Strong = true }

// shown returns the table without its empty columns and with at most limit rows,
// and the number of rows that it left out.
func (t Table) shown(limit int) (Table, int) {
	rows := t.Rows
	if t.Full != "" && len(rows) > limit {
		rows = rows[:limit]
	}
	out := Table{Rows: make([]Row, len(rows)), Full: t.Full}
	for j, column := range t.Columns {
		if isEmptyColumn(rows, j) {
			continue
		}
		out.Columns = append(out.Columns, Column{Printable(column.Title), column.Numeric})
		for i, row := range rows {
			out.Rows[i] = Row{append(out.Rows[i].Cells, Printable(row.Cells[j])), row.Strong}
		}
	}
	return out, len(t.Rows) - len(rows)
}

func isEmptyColumn(rows []Row, j int) bool {
	for _, row := range rows {
		if row.Cells[j] != "" {
			return false
		}
	}
	return true
}
