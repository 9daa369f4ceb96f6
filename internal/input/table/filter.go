package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A Condition keeps the rows whose cell in a column passes all its tests. Numbers
// and dates are compared as such, and text in any letter case. A date may be a
// year or a month, and then stands for all of it.
type Condition struct {
	Column   string   // a heading, or a meaning such as name
	Is, Not  []string // the cell is one of these, and none of those
	From, To string   // bounds, ends included; may be empty
}

// filter keeps the rows that meet every condition.
func (t *Table) filter(conditions []Condition) error {
	keep := slices.Repeat([]bool{true}, t.Len())
	for _, c := range conditions {
		col, err := t.filtered(c.Column)
		if err != nil {
			return err
		}
		t.uses[col].filtered = true
		if err := t.test(col, c, keep); err != nil {
			return err
		}
		if !slices.Contains(keep, true) {
			return fault.At(t.path, t.headerLine, "where leaves no row, once it has tested %s, which holds %s", t.label(col), text.List(t.distinct(col)))
		}
	}
	t.Keep(func(row int) bool { return keep[row] })
	return nil
}

// filtered returns the column that a condition names.
func (t *Table) filtered(name string) (int, error) {
	col, err := t.heading("where", name)
	if err == nil {
		return col, nil
	}
	meaning := Named(name)
	if i := slices.IndexFunc(usual, func(c Column) bool { return c.Name == plain(name) }); i >= 0 {
		meaning = usual[i]
	}
	if meaning.Name == Name.Name { // whether or not rows share it
		if found, _ := t.bestMatches(Name, t.isFree); len(found) == 1 {
			return found[0], nil
		}
	}
	if found := t.matches(meaning); len(found) == 1 {
		return found[0], nil
	}
	return 0, err
}

// test clears keep for the rows that fail a condition.
func (t *Table) test(col int, c Condition, keep []bool) error {
	if err := t.checkComputed(col); err != nil {
		return err
	}
	order := t.dateOrder(col)
	wanted, unwanted := terms(c.Is), terms(c.Not)
	for row := range keep {
		cell := t.termAt(row, col, order)
		is, not := cell.among(wanted), cell.among(unwanted)
		if keep[row] = keep[row] && (is || c.Is == nil) && !not; !keep[row] {
			continue
		}
		if cell.twoDates && (c.From != "" || c.To != "") {
			return t.Errorf(row, "%s: nothing shows whether %s starts with the day or the month; write dates as 2021-05-12", t.label(col), text.Quote(cell.written))
		}
		var err error
		if keep[row], err = t.within(row, col, cell, c); err != nil {
			return err
		}
	}
	for _, w := range slices.Concat(wanted, unwanted) {
		if !w.met && slices.Contains(keep, true) {
			t.Warnf("where names %s, which no row has in %s", text.Quote(w.written), t.label(col))
		}
	}
	return nil
}

// within reports whether a cell lies between a condition's bounds. One that has
// no value does not.
func (t *Table) within(row, col int, cell term, c Condition) (bool, error) {
	for side, bound := range []string{c.From, c.To} {
		if bound == "" {
			continue
		}
		if t.lacksValue(cell.written) {
			return false, nil
		}
		order, ok := cell.compare(newTerm(bound))
		if !ok {
			return false, t.Errorf(row, "%s: %s cannot be compared with %s; from and to take numbers, or dates such as 2021-05-12",
				t.label(col), text.Quote(cell.written), text.Quote(bound))
		}
		if order == 2*side-1 {
			return false, nil
		}
	}
	return true, nil
}

// A term is a cell or what it is compared with, in each form that it can take.
type term struct {
	written  string
	number   float64
	isNumber bool
	date     string // as 2021-05-12 08:30, or the start of that
	twoDates bool   // it is a date, but day and month cannot be told apart
	met      bool   // some cell equals it
}

func newTerm(written string) term {
	written = strings.TrimSpace(written)
	number, err := text.Number(written)
	date, _ := isoDate(written, unknownOrder)
	return term{written: written, number: number, isNumber: err == nil, date: date}
}

func terms(list []string) []term {
	all := make([]term, len(list))
	for i, written := range list {
		all[i] = newTerm(written)
	}
	return all
}

func (t *Table) termAt(row, col int, order dateOrder) term {
	cell := term{written: t.trimmed(row, col)}
	if looksNumeric(cell.written) {
		number, err := t.NumberAt(row, col)
		cell.number, cell.isNumber = number, err == nil
	}
	cell.date, cell.twoDates = isoDate(cell.written, order)
	return cell
}

// compare orders a cell and a bound, if both are numbers or both are dates.
func (a term) compare(b term) (order int, ok bool) {
	switch {
	case a.isNumber && b.isNumber:
		return cmp.Compare(a.number, b.number), true
	case a.date != "" && b.date != "":
		return cmp.Compare(a.date[:min(len(a.date), len(b.date))], b.date), true
	}
	return 0, false
}

// among reports whether a cell equals one of the terms, and marks those.
func (a term) among(list []term) (found bool) {
	for i, b := range list {
		if order, ok := a.compare(b); ok && order == 0 || strings.EqualFold(a.written, b.written) {
			list[i].met, found = true, true
		}
	}
	return found
}

// Keep removes the rows that keep does not accept. It must accept one.
func (t *Table) Keep(keep func(row int) bool) {
	kept := 0
	for row := range t.Len() {
		if !keep(row) {
			continue
		}
		if kept < row {
			copy(t.cells[kept*t.width:], t.cells[row*t.width:][:t.width])
			t.lines[kept] = t.lines[row]
		}
		kept++
	}
	t.cells, t.lines = t.cells[:kept*t.width], t.lines[:kept]
}

// distinct returns the different cells of a column, in the order of their first rows.
func (t *Table) distinct(col int) []string {
	var cells []string
	seen := map[string]bool{}
	for row := range t.Len() {
		if cell := t.trimmed(row, col); !seen[cell] {
			cells, seen[cell] = append(cells, cell), true
		}
	}
	return cells
}

// DropUnplaced removes, and reports, the rows that have nothing in any of the
// coordinates: blank samples, notes under the table, sites not yet surveyed.
func (t *Table) DropUnplaced(axes ...Column) {
	var lacking []func(row int) bool
	for _, axis := range axes {
		if found := t.matches(axis); len(found) == 1 {
			lacking = append(lacking, t.gaps(found[0]))
		}
	}
	var lines []int
	drop := make([]bool, t.Len())
	for row := range drop {
		if drop[row] = !slices.ContainsFunc(lacking, func(lacks func(int) bool) bool { return !lacks(row) }); drop[row] {
			lines = append(lines, t.Line(row))
		}
	}
	if len(lines) > 0 && len(lines) < t.Len() {
		t.Warnf("%s no position, and %s left out (%s)", t.rowsHave(len(lines)), text.Plural(len(lines), "is", "are"), onLines(lines))
		t.Keep(func(row int) bool { return !drop[row] })
	}
}
