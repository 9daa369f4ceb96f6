package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A Column is found under its Name or, failing that, under one of its Aliases.
// Letter case, punctuation and a unit after the name do not matter.
type Column struct {
	Name    string
	Aliases []string
}

// The columns that several kinds of table share.
var (
	X          = Column{"x", []string{"easting", "eastings", "east", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "pointx", "utmx", "xutm", "utme", "utmeasting", "rechtswert", "longitude", "long", "lon", "lng"}}
	Y          = Column{"y", []string{"northing", "northings", "north", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "pointy", "utmy", "yutm", "utmn", "utmnorthing", "hochwert", "latitude", "lat"}}
	Z          = Column{"z", []string{"depth", "elevation", "zcoord", "zcoordinate", "coordz", "zpos", "posz", "pointz"}}
	Name       = Column{"name", slices.Concat([]string{"obsnme", "parnme"}, placeNames, []string{"observation", "measurement", "parameter", "id"})}
	Kind       = Named("kind")
	Std        = Column{"std", []string{"sd", "stdev", "stddev", "sigma", "standarddeviation", "noise", "error", "err", "uncertainty"}}
	Cost       = Column{"cost", []string{"costs", "price"}}
	SetupCost  = Named("setup_cost")
	Borehole   = Named("borehole")
	Fixed      = Column{"fixed", []string{"existing", "installed"}}
	Experiment = Named("experiment")
	Value      = Column{"value", []string{"values", "val", "data", "observed", "obsval"}}
	Mean       = Named("mean")
	Weight     = Column{"weight", []string{"weights"}}
)

var usual = []Column{X, Y, Z, Name, Kind, Std, Cost, SetupCost, Borehole, Fixed, Experiment, Value, Mean, Weight}

// Named returns the column that has just one name.
func Named(name string) Column { return Column{Name: name} }

// unit matches what may follow a name: (m), [ns], _m, /m.
var unit = regexp.MustCompile(`(?i)\s*(\([^)]*\)|\[[^\]]*\])$|(\s+in\s+|[\s_/])(m|km|ft|feet|met(er|re)s|s|ms|ns|eur|usd)$`)

// plain reduces a name to its letters and digits, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// A match says how well a heading names a column; less is better.
type match int

const (
	asWritten match = iota
	butForCase
	butForUnit
	byAlias
	noMatch
)

// A heading is a cell of the header, with the forms in which it is compared.
type heading struct{ written, whole, stem string }

func newHeading(written string) heading {
	return heading{written, plain(written), plain(unit.ReplaceAllString(written, ""))}
}

func (c Column) match(h heading) match {
	switch name := plain(c.Name); {
	case h.written == c.Name:
		return asWritten
	case h.whole == "":
		return noMatch
	case h.whole == name:
		return butForCase
	case h.stem == name:
		return butForUnit
	case slices.Contains(c.Aliases, h.whole) || slices.Contains(c.Aliases, h.stem):
		return byAlias
	}
	return noMatch
}

// matches returns the positions of the headings that name c best.
func (t *Table) matches(c Column) []int {
	var found []int
	best := byAlias
	for j, name := range t.header {
		if m := c.match(newHeading(name)); m < best {
			best, found = m, []int{j}
		} else if m == best {
			found = append(found, j)
		}
	}
	if best == byAlias {
		return t.amongAliases(c, found)
	}
	return found
}

// Has reports whether the table has the column.
func (t *Table) Has(c Column) bool { return len(t.matches(c)) > 0 }

// Find returns the position of a column, or -1 if the table lacks it.
func (t *Table) Find(c Column) (int, error) {
	found := t.matches(c)
	if len(found) == 0 {
		return -1, nil
	}
	if a, b := found[0], found[len(found)-1]; a != b {
		return 0, fault.At(t.path, t.headerLine, "columns %d (%s) and %d (%s) could both be %s; rename or delete one",
			a+1, text.Quote(t.header[a]), b+1, text.Quote(t.header[b]), c.Name)
	}
	return found[0], nil
}

func (t *Table) require(c Column) (int, error) {
	j, err := t.Find(c)
	switch {
	case j >= 0:
		return j, err
	case t.header == nil:
		return 0, t.Errorf(0, "the table has no header, and needs a column %s; name the columns on a line above the first row", text.Quote(c.Name))
	}
	return 0, fault.At(t.path, t.headerLine, "there is no column %s; the columns are %s", text.Quote(c.Name), text.List(t.header))
}
