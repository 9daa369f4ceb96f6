package design

import (
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Distances that the search for a packing may compute: once for a verdict on the
// constraints, and at each pick to keep the counts within reach.
const (
	verdictEffort   = 100_000_000
	lookAheadEffort = 50_000
)

// feasibleRules returns the rules, or names a constraint that cannot be met.
func feasibleRules(pool Pool, c Constraints) (*rules, error) {
	if c.ReceiversPerSource != 0 {
		return stationary(pool, c)
	}
	r, err := newRules(pool, c)
	if err != nil {
		return nil, err
	}
	if err := r.setLimits(c); err != nil {
		return nil, err
	}
	if r.exact {
		for kind := range Kind(kinds) {
			if err := r.checkCount(kind, c); err != nil {
				return nil, err
			}
		}
	}
	return r, r.checkMeasurable(c)
}

func countKey(kind Kind) string { return fmt.Sprintf("design.%ss", kind) }

func (r *rules) setLimits(c Constraints) error {
	if !isAmount(c.Budget) {
		return fault.Key("design.budget", "is %g, and must be a positive, finite number", c.Budget)
	}
	if r.exact = c.Budget == 0; !r.exact {
		r.budget = c.Budget
	}
	known := 0
	for kind := range Kind(kinds) {
		count, given := c.Count[kind]
		switch {
		case count < 0:
			return fault.Key(countKey(kind), "is %d, and must be 0 or more", count)
		case given:
			r.limit[kind] = count
			known++
		case r.exact && len(r.ofKind[kind]) > 0:
			return fault.Key(countKey(kind), "is missing: say how many %ss to choose, or give design.budget", kind)
		case r.exact:
			r.limit[kind] = 0
		}
	}
	if known < len(c.Count) {
		return fault.Key("design", "has a count for an unknown kind of item")
	}
	return nil
}

// tally returns how many items of a kind are not fixed, and how many of those
// are not excluded either.
func (r *rules) tally(kind Kind, c Constraints) (free, permitted int) {
	for _, item := range r.Items {
		if item.Kind == kind && !item.Fixed {
			free++
			if !c.excludes(item) {
				permitted++
			}
		}
	}
	return free, permitted
}

// checkCount finds a witness that the exact count of a kind can be met.
func (r *rules) checkCount(kind Kind, c Constraints) error {
	want, open := r.limit[kind], r.ofKind[kind]
	free, permitted := r.tally(kind, c)
	switch {
	case want > free:
		return fault.Key(countKey(kind), "asks for %d %ss, but there are only %d candidates to choose from", want, kind, free)
	case want > permitted:
		return fault.Key("design.exclude", "leaves %d of the %d candidate %ss, and %s asks for %d", permitted, free, kind, countKey(kind), want)
	case want > len(open):
		return fault.Key("design.min_spacing", "only %d candidate %ss are %g or more from the fixed ones, and %s asks for %d",
			len(open), kind, r.spacing, countKey(kind), want)
	}
	found, impossible := r.pack(kind, open, want, verdictEffort)
	switch {
	case impossible:
		return fault.Key("design.min_spacing", "no %d of the candidate %ss are %g or more apart, though %d are: lower the spacing or %s",
			want, kind, r.spacing, len(found), countKey(kind))
	case len(found) < want:
		return fault.Key("design.min_spacing", "a long search found only %d candidate %ss that are %g or more apart, not %d: lower the spacing or %s",
			len(found), kind, r.spacing, want, countKey(kind))
	}
	r.witness[kind] = found
	return nil
}

// pack is packing.Find on items of one kind.
func (r *rules) pack(kind Kind, items []int, want, effort int) (found []int, impossible bool) {
	if r.spacing == 0 || kind == Experiment {
		return slices.Clone(items[:min(want, len(items))]), len(items) < want
	}
	points := make([]prior.Point, len(items))
	for k, i := range items {
		points[k] = r.Items[i].At
	}
	found, impossible = packing.Find(points, r.spacing, want, effort)
	return operator.Pick(items, found), impossible
}

// checkMeasurable refuses rules under which no design measures anything.
func (r *rules) checkMeasurable(c Constraints) error {
	if len(r.Needs) == 0 {
		return fault.Key("design", "the candidates make no measurement: check the sites and the limits on pairs")
	}
	cheapest := r.unlimited()
	cheapest.limit = r.limit
	cost := cheapest.cheapestMeasurement()
	switch {
	case math.IsInf(cost, 1):
		return r.blame(c)
	case !r.affords(cost):
		return fault.Key("design.budget", "%g buys no measurement: the cheapest costs %g", r.budget, cost)
	}
	return nil
}

// cheapestMeasurement returns the least cost of an allowed layout that measures
// anything, or +Inf.
func (r *rules) cheapestMeasurement() float64 {
	usable := make([]bool, len(r.Items))
	for _, i := range slices.Concat(r.installed, r.candidates) {
		usable[i] = true
	}
	least, l := math.Inf(1), r.empty()
	for row := range r.Needs {
		need := r.Needed(row)
		for _, i := range need {
			if usable[i] && l.allows(i) {
				l.add(i)
			}
		}
		if hasAll(l.has, need) {
			least = min(least, l.cost)
		}
		l.truncate(0)
	}
	return least
}

// blame names the constraint that rules out every measurement.
func (r *rules) blame(c Constraints) error {
	for kind := range Kind(kinds) {
		if r.limit[kind] == 0 && len(r.ofKind[kind]) > 0 {
			return fault.Key(countKey(kind), "is 0, so no design makes a measurement")
		}
	}
	permitted := slices.DeleteFunc(slices.Clone(r.ids), func(i int) bool { return c.excludes(r.Items[i]) })
	if len(r.rows(permitted)) > 0 {
		if r.spacing > 0 {
			return fault.Key("design.min_spacing", "%g leaves no sites that make a measurement", r.spacing)
		}
		return fault.Key("design", "the counts are too low to make a measurement")
	}
	return fault.Key("design.exclude", "leaves no sites that make a measurement")
}
