package table

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// A Ledger keeps the tables that were opened with it, and says afterwards what
// became of them. A column counts as read if any reading of its file took it, so
// one file can serve as the domain and as the sites.
type Ledger struct{ files []*account }

// An account is all the readings of one file or sheet.
type account struct {
	path, sheet string
	tables      []*Table
}

// A use is what became of a column.
type use struct {
	as                string // the meaning under which it was read
	filtered, ignored bool
}

func (l *Ledger) add(t *Table, sheet string) {
	if l == nil {
		return
	}
	path, _ := filepath.Abs(t.path)
	i := slices.IndexFunc(l.files, func(a *account) bool { return a.path == path && a.sheet == sheet && a.tables[0].width == t.width })
	if i < 0 {
		i, l.files = len(l.files), append(l.files, &account{path: path, sheet: sheet})
	}
	l.files[i].tables = append(l.files[i].tables, t)
}

// Warnings returns what was read otherwise than users might think, and the
// columns that look as if they mattered and were not read. Files go by their base
// name, so that a result does not depend on the folder it was run from.
func (l *Ledger) Warnings() []string {
	var warnings []string
	for _, a := range l.files {
		var notes []string
		for _, t := range a.tables {
			notes = slices.Concat(notes, t.notes, t.idlePicks(), t.mixedUnits(), t.mixedAnalytes())
		}
		first := a.tables[0]
		for _, col := range a.unread() {
			if kind := first.resembles(col); kind != "" {
				notes = append(notes, fmt.Sprintf("%s looks like %s, and is not used; ignore: [%s] says that this is meant", first.label(col), kind, text.Quote(first.header[col])))
			}
		}
		for _, note := range notes {
			if note = a.name() + ": " + note; !slices.Contains(warnings, note) {
				warnings = append(warnings, note)
			}
		}
	}
	return warnings
}

// Readings says of each file which rows were kept, which columns were taken under
// another name, and which were not read. It is silent on a file that was read
// whole and under the usual names.
func (l *Ledger) Readings() []string {
	var readings []string
	for _, a := range l.files {
		var parts, unread []string
		for _, t := range a.tables {
			for _, part := range t.reading() {
				if !slices.Contains(parts, part) {
					parts = append(parts, part)
				}
			}
		}
		for _, col := range a.unread() {
			unread = append(unread, a.tables[0].header[col])
		}
		if unread != nil {
			parts = append(parts, "not read: "+text.List(unread))
		}
		if parts != nil {
			readings = append(readings, a.name()+": "+strings.Join(parts, "; "))
		}
	}
	return readings
}

func (a *account) name() string {
	if a.sheet != "" {
		return filepath.Base(a.path) + ", sheet " + text.Quote(a.sheet)
	}
	return filepath.Base(a.path)
}

// unread returns the columns that have a name and a value, and that nothing took.
func (a *account) unread() []int {
	var cols []int
	first := a.tables[0]
	for col, name := range first.header {
		taken := slices.ContainsFunc(a.tables, func(t *Table) bool { return t.uses[col] != use{} || t.isPicked(col) })
		if !taken && name != "" && first.anyCell(col, func(string) bool { return true }) {
			cols = append(cols, col)
		}
	}
	return cols
}

func (t *Table) reading() []string {
	var parts []string
	if t.Len() < t.allRows {
		parts = append(parts, fmt.Sprintf("%d of %d rows", t.Len(), t.allRows))
	}
	for col, u := range t.uses {
		if u.as != "" && (t.header == nil || Named(u.as).match(t.headings[col]) > butForUnit) {
			parts = append(parts, u.as+" from "+t.label(col))
		}
	}
	return parts
}

// idlePicks reports the picks whose meaning nothing asked for.
func (t *Table) idlePicks() []string {
	var notes []string
	for _, p := range t.picks {
		if u := t.uses[p.col]; u.as == "" && !u.filtered && !p.reserved {
			notes = append(notes, fmt.Sprintf("%s is picked as %s, which is not read from this table", t.label(p.col), text.Quote(p.meaning.written)))
		}
	}
	return notes
}

// sameUnits are the meanings whose columns must agree in their unit.
var sameUnits = [][]string{{"x", "y", "z", "sx", "sy", "sz", "rx", "ry", "rz"}, {"value", "std"}}

// mixedUnits reports columns whose headings give units that differ.
func (t *Table) mixedUnits() []string {
	var notes []string
	for _, meanings := range sameUnits {
		first := -1
		for col, h := range t.headings {
			if h.unit == "" || !slices.Contains(meanings, t.uses[col].as) {
				continue
			}
			if first < 0 {
				first = col
			} else if t.headings[first].unit != h.unit {
				notes = append(notes, fmt.Sprintf("%s and %s are in different units, and nothing is converted", t.label(first), t.label(col)))
				break
			}
		}
	}
	return notes
}

// analyte is the column that says what a row of a laboratory's export measures.
var analyte = Column{"analyte", []string{"analytename", "parameter", "parametername", "param", "chemical", "chemicalname", "compound", "constituent", "characteristicname", "substance", "determinand", "variable"}}

// mixedAnalytes reports values of several things that are read as one field.
func (t *Table) mixedAnalytes() []string {
	if !t.Has(X) || !slices.ContainsFunc(t.uses, func(u use) bool { return u.as == Value.Name }) {
		return nil
	}
	for col, h := range t.headings {
		if t.uses[col] != (use{}) || analyte.match(h) == noMatch {
			continue
		}
		if things := t.distinct(col); len(things) > 1 {
			return []string{fmt.Sprintf("%s holds %s, and their values are read as one field; keep one with where: {%s: %s}", t.label(col), text.List(things), text.Quote(h.written), text.Quote(things[0]))}
		}
	}
	return nil
}

// A likeness is a kind of column that changes a result, and the words of a heading
// that give it away.
type likeness struct {
	kind    string
	columns []Column
	words   string
}

var likenesses = []likeness{
	{"noise", []Column{Std, Weight}, "std sd stdev stddev stderr sigma error errors err uncertainty uncert unc noise variance deviation precision accuracy rsd rms rmse fehler ±"},
	{"a rate", []Column{Rate}, "rate rates discharge pumping pumpage flowrate pumprate gpm"},
	{"a cost", []Column{Cost, SetupCost}, "cost costs price prices fee expense budget eur usd gbp chf kosten preis prix $ € £"},
	{"a mark of installed sites", []Column{Fixed}, "fixed existing installed"},
	{"measured values", []Column{Value}, ""},
	{"an experiment", []Column{Experiment}, ""},
	{"a borehole", []Column{Borehole}, ""},
	{"a third coordinate", []Column{Z}, ""},
}

var (
	headingWord = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|[$€£±]`)
	standing    = regexp.MustCompile(`(?i)^(existing|installed|proposed|planned|candidate)$`)
)

// resembles returns what an unread column looks like, or "".
func (t *Table) resembles(col int) string {
	if !t.anyCell(col, func(cell string) bool { return strings.Trim(cell, "0.,") != "" && !strings.EqualFold(cell, "false") }) {
		return "" // it would change nothing
	}
	h := t.headings[col]
	words := headingWord.FindAllString(h.written, -1)
	hasDigits := t.anyCell(col, hasNumber)
	for _, l := range likenesses {
		named := slices.ContainsFunc(l.columns, func(c Column) bool { return c.match(h) != noMatch })
		hinted := slices.ContainsFunc(words, func(w string) bool { return slices.Contains(strings.Fields(l.words), strings.ToLower(w)) })
		if named || hinted && (hasDigits || l.columns[0].Name == Fixed.Name) {
			return l.kind
		}
	}
	if t.anyCell(col, standing.MatchString) && !t.Has(Fixed) && !slices.ContainsFunc(t.uses, func(u use) bool { return u.filtered }) {
		return "a mark of installed sites"
	}
	return ""
}

// Warnf gives the table's ledger a warning about it.
func (t *Table) Warnf(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(t.notes, note) {
		t.notes = append(t.notes, note)
	}
}

// rowsHave gives "2 of 5 rows have".
func (t *Table) rowsHave(n int) string {
	return fmt.Sprintf("%d of %d rows %s", n, t.Len(), text.Plural(n, "has", "have"))
}

// onLines gives "lines 3, 5", or the first few of many.
func onLines(lines []int) string {
	const most = 5
	var shown []string
	for _, line := range lines[:min(len(lines), most)] {
		shown = append(shown, strconv.Itoa(line))
	}
	if len(lines) > most {
		shown = append(shown, "…")
	}
	return text.Plural(len(lines), "line ", "lines ") + strings.Join(shown, ", ")
}

// markRead records the meaning under which a column is first read.
func (t *Table) markRead(col int, as string) { t.uses[col].as = cmp.Or(t.uses[col].as, as) }
