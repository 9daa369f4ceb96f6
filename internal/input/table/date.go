package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A dateOrder says how a column writes 05/12/2021.
type dateOrder int

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

var (
	yearFirst = regexp.MustCompile(`^(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?)(?:[T ](\d\d:\d\d.*))?)?)?$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4})(?: .*)?$`)
)

// isoDate returns a date as 2021-05-12 08:30, or as much of that as the cell
// gives, or "". A date whose day and month could be exchanged gives its year.
func isoDate(cell string, order dateOrder) (date string, twoWays bool) {
	if part := yearFirst.FindStringSubmatch(cell); part != nil {
		date = part[1]
		for _, number := range part[2:4] {
			if number != "" {
				date += fmt.Sprintf("-%02s", number)
			}
		}
		return strings.TrimSpace(date + " " + part[4]), false
	}
	if part := yearLast.FindStringSubmatch(cell); part != nil {
		first, second := fmt.Sprintf("%02s", part[1]), fmt.Sprintf("%02s", part[3])
		if own := orderOf(part); own != unknownOrder {
			order = own
		}
		switch {
		case order == dayFirst || first == second:
			return part[4] + "-" + second + "-" + first, false
		case order == monthFirst:
			return part[4] + "-" + first + "-" + second, false
		}
		return part[4], true
	}
	for _, layout := range []string{"2-Jan-2006", "2-Jan-06", "2 Jan 2006", "Jan 2, 2006", "2 January 2006", "January 2, 2006"} {
		if at, err := time.Parse(layout, cell); err == nil {
			return at.Format(time.DateOnly), false
		}
	}
	return "", false
}

// orderOf returns what a match of yearLast shows of its own order.
func orderOf(part []string) dateOrder {
	first, _ := strconv.Atoi(part[1])
	second, _ := strconv.Atoi(part[3])
	switch {
	case second > 12:
		return monthFirst
	case first > 12 || part[2] == ".":
		return dayFirst
	}
	return unknownOrder
}

// dateOrder returns the order that a column's dates show.
func (t *Table) dateOrder(col int) dateOrder {
	for row := range t.Len() {
		if part := yearLast.FindStringSubmatch(t.trimmed(row, col)); part != nil && orderOf(part) != unknownOrder {
			return orderOf(part)
		}
	}
	return unknownOrder
}
