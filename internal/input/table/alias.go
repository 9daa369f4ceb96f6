package table

import (
	"cmp"
	"slices"
	"strings"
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
// "well" or "parameter" that rows at different places share, unless they may be a
// source and a receiver.
func (t *Table) bestName(found []int) []int {
	placed := t.Has(X)
	found = slices.DeleteFunc(found, func(col int) bool {
		alias := t.headings[col].stem
		return (slices.Contains(placeNames, alias) || placed && alias != "id") && !t.Has(Kind) && t.repeatsElsewhere(col)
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
