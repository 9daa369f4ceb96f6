package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/region"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/prior"
)

// warnOfRegions reports each region that changes nothing.
func (s *Scenario) warnOfRegions() {
	s.warnOfEmptyRegions("design.exclude", s.spec.Design.Exclude, s.excluded)
	s.warnOfEmptyRegions("design.within", s.spec.Design.Within, s.within)
	for i, given := range s.spec.Predictions {
		over := s.predictions[i].over
		for j, r := range over {
			if len(over) > 1 && !s.holdsUnknown(r.Contains) {
				key := strictyaml.Index("predictions", i) + ".mean_over"
				s.warn("%s holds no cell centre or point of the domain%s", regionName(key, given.MeanOver, j), s.whereItLies(r))
			}
		}
	}
	for i, part := range s.target {
		outweighed := func(other weighted) bool { return other.weight > part.weight }
		if slices.ContainsFunc(s.target, outweighed) &&
			!s.holdsUnknown(func(at prior.Point) bool { return part.Contains(at) && s.weightAt(at) == part.weight }) {
			s.warn("%s has no effect: it lies within regions of more weight, and the largest holds", strictyaml.Index("target", i))
		}
	}
}

// warnOfEmptyRegions reports each of a key's regions in which no new site could be.
func (s *Scenario) warnOfEmptyRegions(key string, given []spec.Region, a area) {
	for i, r := range a {
		if !slices.ContainsFunc(s.candidates.Items, func(item catalog.Item) bool { return !item.Fixed && r.Contains(item.At) }) {
			s.warn("%s holds none of the candidates%s", regionName(key, given, i), s.whereItLies(r))
		}
	}
}

func (s *Scenario) holdsUnknown(contains func(prior.Point) bool) bool {
	d := s.unknowns.Domain
	for i := range d.Len() {
		if contains(d.At(i)) {
			return true
		}
	}
	return false
}

// regionName names one of a key's regions, by its file too if it has one.
func regionName(key string, given []spec.Region, i int) string {
	if len(given) > 1 {
		key = strictyaml.Index(key, i)
	}
	if file := given[i].File; file != "" {
		return key + " (" + file + ")"
	}
	return key
}

// whereItLies ends a message about a region, if it lies wholly outside the domain
// and its sites, with the likeliest cause.
func (s *Scenario) whereItLies(r region.Region) string {
	lo, hi := s.unknowns.Domain.Bounds()
	if s.candidates != nil {
		for _, item := range s.candidates.Items {
			for axis, x := range item.At {
				lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
			}
		}
	}
	from, to := r.Bounds()
	overlaps := func(axis, with int) bool { return from[axis] <= hi[with] && to[axis] >= lo[with] }
	if overlaps(0, 0) && overlaps(1, 1) {
		return ""
	}
	inDegrees := func(a, b prior.Point) bool {
		return max(math.Abs(a[0]), math.Abs(b[0])) <= 360 && max(math.Abs(a[1]), math.Abs(b[1])) <= 90
	}
	hint := "is it in the domain's coordinate system?"
	switch {
	case inDegrees(from, to) && !inDegrees(lo, hi):
		hint = "it looks like degrees of longitude and latitude, and must be in the domain's coordinates"
	case overlaps(0, 1) && overlaps(1, 0):
		hint = "are x and y exchanged?"
	}
	return fmt.Sprintf(": it lies wholly outside the domain, from [%.9g, %.9g] to [%.9g, %.9g]; %s", from[0], from[1], to[0], to[1], hint)
}
