package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/num/quadrupole"
)

// An Array is a standard array of readings, with as many injections as the design.
type Array struct {
	Name string `json:"name"` // empty for the candidates' own list
	Baseline
	// MatchedBy is how many of the design's injections do as well, or nil if all of them do not.
	MatchedBy *int `json:"matched_by"`
}

func (d *Design) addArrays(arrays []design.ArrayBaseline) {
	for _, found := range arrays {
		a := Array{Name: found.Name, Baseline: *d.newBaseline(&found.Baseline)}
		if i := slices.IndexFunc(d.Curve, func(s Step) bool { return !s.Beyond && s.Value.finite() && s.Value <= a.Criteria.Of(d.Criterion) }); i >= 0 {
			a.MatchedBy = new(d.Curve[i].Count)
		}
		d.Arrays = append(d.Arrays, a)
	}
}

func (a Array) short() string {
	switch quadrupole.Array(a.Name) {
	case "":
		return "from the list"
	case quadrupole.Wenner, quadrupole.Schlumberger:
		return capitalized(a.Name)
	}
	return strings.ReplaceAll(a.Name, "-", "–")
}

func (a Array) long() string {
	if a.Name == "" {
		return "an even pick from the list"
	}
	return "the " + a.short() + " array"
}

// arrayRivals returns the arrays as rivals.
func (d *Design) arrayRivals() []rival {
	return convert(d.Arrays, func(a Array) rival { return rival{a.short(), a.long(), &a.Baseline} })
}

// matchNote says how few injections would do as well as the best array.
func (d *Design) matchNote() string {
	if d.Arrays == nil {
		return ""
	}
	a, all := d.Arrays[0], len(d.Best.only(isNew).Experiments)
	text := when(len(d.Arrays) > 1 && a.Name != "", fmt.Sprintf(" That is the best of the standard arrays at %s.", count(all, "injection")))
	if a.MatchedBy != nil && *a.MatchedBy < all {
		text += fmt.Sprintf(" The most useful %d of the design's would match it.", *a.MatchedBy)
	}
	return text
}

// turned returns a pool's meter with a design's readings as they are to be taken.
func turned(pool design.Pool, d design.Design) *design.Meter {
	if pool.Meter == nil || len(d.Readings) == 0 || len(d.Readings) > len(d.Items) || len(pool.Meter.Readings) != len(pool.Needs) {
		return pool.Meter
	}
	taken := map[int]design.Reading{} // by item
	for i, item := range d.Items[len(d.Items)-len(d.Readings):] {
		taken[item] = d.Readings[i]
	}
	m := *pool.Meter
	m.Readings, m.K = slices.Clone(m.Readings), slices.Clone(m.K)
	for _, row := range (selection{pool, d.Items}).rows() {
		r, isNew := taken[pool.Needs[row][0]]
		if !isNew {
			continue
		}
		if row < len(m.K) {
			m.K[row] *= quadrupole.Reading(r).SignAgainst(quadrupole.Reading(m.Readings[row]))
		}
		m.Readings[row] = r
	}
	return &m
}
