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
			return !t.anyCell(col, func(cell string) bool { _, ok := t.truth(cell); return ok })
		})
	case Cost.Name: // "price" may hold words
		return slices.DeleteFunc(found, func(col int) bool {
			return !t.anyCell(col, func(cell string) bool { return strings.ContainsAny(cell, "0123456789#") })
		})
	case Name.Name:
		return t.bestName(found)
	}
	return found
}

// bestName chooses by the order of the aliases. It passes over a column such as
// "well" that several rows share, unless they may be a source and a receiver.
func (t *Table) bestName(found []int) []int {
	alias := func(col int) string { return newHeading(t.header[col]).stem }
	found = slices.DeleteFunc(found, func(col int) bool {
		return slices.Contains(placeNames, alias(col)) && !t.Has(Kind) && t.repeats(col)
	})
	if len(found) == 0 {
		return nil
	}
	best := slices.MinFunc(found, func(a, b int) int {
		return cmp.Compare(slices.Index(Name.Aliases, alias(a)), slices.Index(Name.Aliases, alias(b)))
	})
	return slices.DeleteFunc(found, func(col int) bool { return alias(col) != alias(best) })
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
