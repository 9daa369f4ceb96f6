package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// A table may hold columns of the user's own, and one of them may happen to bear
// an alias. These rules tell them apart by their cells.

// placeNames are the aliases of Name that may also name a group of rows.
var placeNames = []string{"label", "wellname", "sitename", "well", "site", "station", "wellid", "siteid", "stationid"}

// amongAliases returns those of the columns, found by an alias, that stand for c.
func (t *Table) amongAliases(c Column, found []int) []int {
	switch c.Name {
	case Fixed.Name: // "installed" may hold years
		return slices.DeleteFunc(found, func(col int) bool {
			return !t.anyCell(col, func(cell string) bool { _, ok := truth(cell); return ok || cell == uncomputed })
		})
	case Cost.Name, Std.Name, Rate.Name: // "price" and "error" may hold words
		return slices.DeleteFunc(found, func(col int) bool { return !t.anyCell(col, hasNumber) })
	case Name.Name:
		return t.bestName(found)
	}
	return found
}

// hasNumber reports whether a cell holds a digit, or a spreadsheet's error.
func hasNumber(cell string) bool { return strings.ContainsAny(cell, "0123456789#") }

// bestName chooses by the order of the aliases. It passes over a column such as
// "well" that any rows share, and one such as "parameter" that rows at different
// places share, unless they may be a source and a receiver. Scenarios know such
// rows as R1, R2, … or by another column.
func (t *Table) bestName(found []int) []int {
	placed := t.Has(X)
	found = slices.DeleteFunc(found, func(col int) bool {
		alias := t.headings[col].stem
		if slices.Contains(placeNames, alias) {
			return !t.Has(Kind) && t.repeats(col)
		}
		return placed && alias != "id" && !t.Has(Kind) && t.repeatsElsewhere(col)
	})
	if len(found) == 0 {
		return nil
	}
	order := t.byAliasOrder(Name)
	best := slices.MinFunc(found, order)
	return slices.DeleteFunc(found, func(col int) bool { return order(col, best) != 0 })
}

// byAliasOrder orders columns as c lists their names.
func (t *Table) byAliasOrder(c Column) func(a, b int) int {
	return func(a, b int) int {
		return cmp.Compare(slices.Index(c.Aliases, t.headings[a].stem), slices.Index(c.Aliases, t.headings[b].stem))
	}
}

func (t *Table) anyCell(col int, holds func(cell string) bool) bool {
	for row := range t.Len() {
		if cell := strings.TrimSpace(t.TextAt(row, col)); cell != "" && holds(cell) {
			return true
		}
	}
	return false
}

func (t *Table) repeats(col int) bool {
	seen := map[string]bool{}
	return t.anyCell(col, func(cell string) bool {
		again := seen[cell]
		seen[cell] = true
		return again
	})
}

// WarnOfUnjoinedVisits tells of a column such as "well" that was passed over for
// the names, although its rows look like visits to one site.
func (t *Table) WarnOfUnjoinedVisits() {
	for col, h := range t.headings {
		if t.isFree(col) && t.uses[col].as == "" && slices.Contains(placeNames, h.stem) && t.repeats(col) && !t.repeatsElsewhere(col) {
			t.Warnf("%s repeats, so it does not name the sites, and each row is a site of its own; columns: {name: %s} makes visits to one site of the rows that share it",
				t.label(col), text.Quote(h.written))
			return
		}
	}
}

// PassOverUnlessNoise leaves out, with a warning, the columns such as "sd" or
// "error" that cannot be a sample's noise: several of them, or one with a cell
// that is no number above 0. One that is named or picked as std stays.
func (t *Table) PassOverUnlessNoise() {
	found := t.matches(Std)
	for _, col := range found {
		if t.isPicked(col) || Std.match(t.headings[col]) != byAlias {
			continue
		}
		why := "another column could be the noise too"
		if len(found) == 1 {
			row := t.firstNotPositive(col)
			if row < 0 {
				return
			}
			why = fmt.Sprintf("line %d has %s, which is no standard deviation", t.Line(row), text.Quote(t.trimmed(row, col)))
		}
		t.uses[col].ignored = true
		t.Warnf("%s looks like noise, and is not used: %s; columns: {std: %s} insists on it, and ignore: [%[3]s] says that this is meant",
			t.label(col), why, text.Quote(t.header[col]))
	}
}

// firstNotPositive returns the first row that has something other than a number above 0, or -1.
func (t *Table) firstNotPositive(col int) int {
	lacks := t.gaps(col)
	for row := range t.Len() {
		if v, err := t.NumberAt(row, col); (err != nil || v <= 0) && t.trimmed(row, col) != "" && !lacks(row) {
			return row
		}
	}
	return -1
}

// repeatsElsewhere reports whether two rows share a cell and not their position.
func (t *Table) repeatsElsewhere(col int) bool {
	axes := slices.Concat(t.matches(X), t.matches(Y), t.matches(Z))
	first := map[string]int{}
	for row := range t.Len() {
		cell := strings.ToLower(t.trimmed(row, col))
		earlier, seen := first[cell]
		if !seen {
			first[cell] = row
		} else if cell != "" && (axes == nil || slices.ContainsFunc(axes, func(axis int) bool { return !t.sameCell(earlier, row, axis) })) {
			return true
		}
	}
	return false
}

// sameCell reports whether two rows have one text or one number in a column.
func (t *Table) sameCell(a, b, col int) bool {
	if t.trimmed(a, col) == t.trimmed(b, col) {
		return true
	}
	x, errA := t.NumberAt(a, col)
	y, errB := t.NumberAt(b, col)
	return errA == nil && errB == nil && x == y
}

// Differences returns the headings of the columns in which two rows differ, with
// those that were not read first.
func (t *Table) Differences(a, b int) []string {
	var unread, read []string
	for col, name := range t.header {
		switch {
		case name == "" || t.sameCell(a, b, col):
		case t.uses[col].as == "":
			unread = append(unread, name)
		default:
			read = append(read, name)
		}
	}
	return append(unread, read...)
}
