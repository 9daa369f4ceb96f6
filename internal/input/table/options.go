package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/nearest"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// Options adjust the reading of a table. Columns are named by their heading or,
// failing that, by their number from 1.
type Options struct {
	Frame *crs.Frame // takes positions into a domain's coordinates
	// Elevations says that the vertical coordinate is an elevation, so that a column of depths is refused.
	Elevations bool

	Columns []string // names for the columns, in order, in place of any header
	Sheet   string   // the sheet of a workbook; needed only if several hold data
	Want    []Column // columns, beyond this package's own, that mark the header

	Picks  []Pick      // columns that are not under their usual names
	Ignore []string    // columns that are neither read nor reported
	Where  []Condition // the rows to keep
	// Missing holds no-data codes beyond the usual ones. If it is empty and not
	// nil, no number is a code.
	Missing []string
	Values  ValueRules // for [Table.Measured]

	Ledger *Ledger // is told what was read; may be nil
}

// A Pick says that the column under Heading holds what Meaning names.
type Pick struct{ Meaning, Heading string }

// headings returns the names that the options expect in the header.
func (o Options) headings() []string {
	names := slices.Concat(o.Columns, o.Ignore)
	for _, pick := range o.Picks {
		names = append(names, pick.Heading)
	}
	for _, condition := range o.Where {
		names = append(names, condition.Column)
	}
	if o.Values.Column != "" {
		names = append(names, o.Values.Column)
	}
	return names
}

// apply picks columns and filters rows.
func (t *Table) apply(o Options) error {
	t.codes, t.rules, t.valueAt, t.elevations = newCodes(o.Missing), o.Values, -1, o.Elevations
	for _, pick := range o.Picks {
		col, err := t.heading("columns", pick.Heading)
		if err != nil {
			return err
		}
		t.picks = append(t.picks, picked{meaning: newHeading(pick.Meaning), col: col})
	}
	if o.Values.Column != "" {
		var err error
		if t.valueAt, err = t.heading("value", o.Values.Column); err != nil {
			return err
		}
	}
	if err := t.filter(o.Where); err != nil {
		return err
	}
	for _, name := range o.Ignore {
		col, err := t.heading("ignore", name)
		if err != nil {
			t.Warnf("ignore names %s, which is none of its columns", text.Quote(name))
			continue
		}
		t.uses[col].ignored = true
	}
	o.Ledger.add(t, o.Sheet)
	return nil
}

// picked is a Pick whose column has been found.
type picked struct {
	meaning  heading
	col      int
	reserved bool // by the reader, and not by the user
}

// heading returns the column that a key of the user's names.
func (t *Table) heading(key, name string) (int, error) {
	found, _ := t.bestMatches(Named(name), func(int) bool { return true })
	number, err := strconv.Atoi(strings.TrimSpace(name))
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fault.At(t.path, t.headerLine, "columns %d and %d are both named %s; in %s, give the number of the one that is meant", found[0]+1, found[1]+1, text.Quote(name), key)
	case err == nil && 1 <= number && number <= t.width:
		return number - 1, nil
	case t.header == nil:
		return 0, t.Errorf(0, "%s names the column %s, and the table has no header; give its number, from 1 to %d", key, text.Quote(name), t.width)
	}
	return 0, fault.At(t.path, t.headerLine, "there is no column %s, which %s names; the nearest is %s, and the columns are %s",
		text.Quote(name), key, text.Quote(nearest.Word(name, t.header)), text.List(t.header))
}

// Reserve gives to c the columns that bear its name, so that no other meaning
// finds them by an alias: where "time" is a time, it is no travel time.
func (t *Table) Reserve(c Column) {
	if found := t.matches(c); len(found) == 1 {
		t.picks = slices.DeleteFunc(t.picks, func(p picked) bool { return p.col == found[0] })
		t.picks = append(t.picks, picked{newHeading(c.Name), found[0], true})
	}
}
