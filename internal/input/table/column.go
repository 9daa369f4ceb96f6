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
	X          = Column{"x", []string{"easting", "eastings", "east", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "pointx", "utmx", "xutm", "utme", "utmeasting", "rechtswert", "xlocation", "xloc"}}
	Y          = Column{"y", []string{"northing", "northings", "north", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "pointy", "utmy", "yutm", "utmn", "utmnorthing", "hochwert", "ylocation", "yloc"}}
	Lon        = Column{"longitude", []string{"long", "lon", "lng"}} // stands in for an absent X
	Lat        = Column{"latitude", []string{"lat"}}                 // and for Y
	Z          = Column{"z", []string{"depth", "elevation", "zcoord", "zcoordinate", "coordz", "zpos", "posz", "pointz", "zlocation", "zloc"}}
	Name       = Column{"name", slices.Concat([]string{"obsnme", "parnme"}, placeNames, []string{"observation", "measurement", "parameter", "id"})}
	Kind       = Named("kind")
	Std        = Column{"std", []string{"sd", "stdev", "stddev", "sigma", "standarddeviation", "noise", "error", "err", "uncertainty", "uncertaintystddata"}}
	Cost       = Column{"cost", []string{"costs", "price"}}
	SetupCost  = Named("setup_cost")
	Borehole   = Named("borehole")
	Fixed      = Column{"fixed", []string{"existing", "installed"}}
	Experiment = Named("experiment")
	Value      = Column{"value", []string{"values", "val", "data", "observed", "obsval"}}
	Mean       = Named("mean")
	Weight     = Column{"weight", []string{"weights"}}
	Rate       = Column{"rate", []string{"q", "pumpingrate", "pumprate", "flowrate", "discharge"}}
)

var usual = []Column{X, Y, Z, Lon, Lat, Name, Kind, Std, Cost, SetupCost, Borehole, Fixed, Experiment, Value, Mean, Weight}

// Names reports whether a heading is the column's name or one of its aliases.
func (c Column) Names(heading string) bool { return c.match(newHeading(heading)) != noMatch }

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
	byFirstWord
	noMatch
)

// A heading is a cell of the header, with the forms in which it is compared.
type heading struct {
	written, whole, stem string
	first                string // its first word, where the rest may be a description
	unit                 string // where it is one that is known
}

// knownUnit matches the units that can be told from a remark.
var knownUnit = regexp.MustCompile(`^(?:in )?([kcm]?m|ft|feet|met(?:er|re)s|[mnuµ]?s|pp[mb]|[mnuµ]?g/(?:l|kg))$`)

var unitSpelling = strings.NewReplacer("feet", "ft", "meters", "m", "metres", "m", "µ", "u")

func newHeading(written string) heading {
	h := heading{written: written, whole: plain(written), stem: plain(unit.ReplaceAllString(written, ""))}
	if part := knownUnit.FindStringSubmatch(strings.ToLower(strings.Trim(unit.FindString(written), " \t()[]_/"))); part != nil {
		h.unit = unitSpelling.Replace(part[1])
	}
	return h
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
	case h.first != "" && (h.first == name || slices.Contains(c.Aliases, h.first) && slices.Contains([]string{"x", "y", "z"}, name)):
		return byFirstWord
	}
	return noMatch
}

// bestMatches returns those of the eligible columns whose headings name c best.
func (t *Table) bestMatches(c Column, eligible func(col int) bool) (found []int, best match) {
	best = noMatch
	for j, h := range t.headings {
		switch m := c.match(h); {
		case m == noMatch || !eligible(j):
		case m < best:
			best, found = m, []int{j}
		case m == best:
			found = append(found, j)
		}
	}
	return found, best
}

// matches returns the columns that could be c: the one that is picked as it, or
// else those whose headings name it best.
func (t *Table) matches(c Column) []int {
	if found := t.ownMatches(c); len(found) > 0 {
		return found
	}
	switch c.Name {
	case X.Name:
		return t.ownMatches(Lon)
	case Y.Name:
		return t.ownMatches(Lat)
	}
	return nil
}

func (t *Table) ownMatches(c Column) []int {
	for _, worst := range []match{butForUnit, byAlias} {
		if i := slices.IndexFunc(t.picks, func(p picked) bool { return c.match(p.meaning) <= worst && (worst < byAlias || !p.reserved) }); i >= 0 {
			return []int{t.picks[i].col}
		}
	}
	found, best := t.bestMatches(c, t.isFree)
	if c.Name == Std.Name { // an error in per cent is none in the values' unit
		found = slices.DeleteFunc(found, func(col int) bool { return strings.Contains(t.header[col], "%") })
	}
	if best == byAlias {
		return t.amongAliases(c, found)
	}
	return found
}

func (t *Table) isPicked(col int) bool {
	return slices.ContainsFunc(t.picks, func(p picked) bool { return p.col == col })
}

// isFree reports whether a column can be found by its heading.
func (t *Table) isFree(col int) bool { return !t.uses[col].ignored && !t.isPicked(col) }

// Geographic reports whether longitude and latitude stand in for x and y.
func (t *Table) Geographic() bool { return len(t.ownMatches(X)) == 0 && t.Has(Lon) }

// Has reports whether the table has the column.
func (t *Table) Has(c Column) bool { return len(t.matches(c)) > 0 }

// Find returns the position of a column, or -1 if the table lacks it. The column
// then counts as read.
func (t *Table) Find(c Column) (int, error) {
	found := t.matches(c)
	if len(found) == 0 {
		return -1, nil
	}
	if a, b := found[0], found[len(found)-1]; a != b {
		return 0, fault.At(t.path, t.headerLine, "columns %d (%s) and %d (%s) could both be %s; pick one, as with columns: {%[5]s: %[2]s}",
			a+1, text.Quote(t.header[a]), b+1, text.Quote(t.header[b]), c.Name)
	}
	t.markRead(found[0], c.Name)
	return found[0], t.checkComputed(found[0])
}

func (t *Table) require(c Column) (int, error) {
	j, err := t.Find(c)
	switch {
	case j >= 0:
		return j, err
	case t.header == nil:
		return 0, t.Errorf(0, "the table has no header, and needs a column %s; name the columns on a line above the first row", text.Quote(c.Name))
	}
	return 0, fault.At(t.path, t.headerLine, "there is no column %s; the columns are %s, and columns: {%s: NAME} picks one", text.Quote(c.Name), text.List(t.header), c.Name)
}
