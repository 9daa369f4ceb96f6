package scenarios

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/text"
)

// warnOfMistakes looks for what is allowed and seldom meant.
func (s *Scenario) warnOfMistakes() {
	s.warnOfInputs()
	s.warnOfCoarseCells()
	s.warnOfDegrees()
	s.warnOfRegions()
	s.warnOfEmptyPools()
	for _, c := range s.catalogs() {
		s.warnOfSites(c)
	}
	c := criteria.Of(s.spec.Design.Criterion.Value())
	if !c.FollowsTarget && s.target != nil {
		s.warn("a target does not change criterion %s, which covers the whole domain; %s follow the target", c.Letter, criteria.Following())
	}
	if c.FollowsPredictions && s.target != nil && s.predictions != nil {
		s.warn("criterion %s follows the predictions, and the target only scales it", c.Letter)
	}
	if s.spec.Noise.Relative >= 1 {
		s.warn("noise.relative is a fraction, so %g means %g%%", s.spec.Noise.Relative, 100*s.spec.Noise.Relative)
	}
	s.warnOfIdleAngles()
	if s.model.Warn != nil {
		setting := s.setting()
		setting.Pools = s.measuringPools()
		s.model.Warn(setting, s.warn)
	}
}

func (s *Scenario) warnOfEmptyPools() {
	for _, name := range s.Layouts() {
		if pool, err := s.layoutPool(name); err == nil && len(pool.Measurements) == 0 {
			s.warn("the layout %s makes no measurement on its own", text.Quote(name))
		}
	}
	if len(s.measuringPools()) == 0 {
		s.warn("the scenario has no measurements: give it candidates or layouts")
	}
}

// warnOfDegrees knows longitude and latitude by a domain that lies within their
// ranges, and is small beside its distance from 0.
func (s *Scenario) warnOfDegrees() {
	lo, hi := s.domain.Bounds()
	extent := max(hi[0]-lo[0], hi[1]-lo[1])
	inRange := lo[0] >= -180 && hi[0] <= 360 && lo[1] >= -90 && hi[1] <= 90
	section := s.domain.Dim() == 2 && (s.spec.Domain.Vertical != "" || s.rules.Surface != nil || s.rules.Section != nil)
	if s.domain.Dim() >= 2 && !section && inRange && extent <= 15 && math.Hypot(lo[0]+hi[0], lo[1]+hi[1])/2 > 3*extent {
		s.warn("the coordinates look like degrees of longitude and latitude, and distances are taken as on a plane; set domain.crs to a projected system, such as their UTM zone")
	}
}

func (s *Scenario) warnOfSites(c *catalog.Catalog) {
	if first, repeats := s.rules.Repeats(c); repeats > 0 && !s.spec.Physics.Wired() { // readings are often repeated
		s.warn("repeated sites: the %s %s at %s stands where another does (%d such in all), and measurements there count twice",
			first.Kind, text.Quote(first.Name), s.rules.Format(first.At), repeats)
	}
	if !s.spec.Physics.Sampled() {
		return
	}
	lo, hi := s.domain.Bounds()
	extent := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	for _, item := range c.Items {
		for axis, x := range item.At {
			if extent > 0 && max(lo[axis]-x, x-hi[axis]) > extent {
				s.warn("the site %s at %s is far outside the domain, which runs from %s to %s; are the units and the order of the axes the same?",
					text.Quote(item.Name), s.rules.Format(item.At), s.rules.Format(lo), s.rules.Format(hi))
				return
			}
		}
	}
}

func (s *Scenario) warnOfUnusedNoise(pools []*catalog.Pool) {
	measures := func(p *catalog.Pool) bool { return len(p.Measurements) > 0 }
	needsNoise := func(p *catalog.Pool) bool { return slices.ContainsFunc(p.Measurements, lacksNoise) }
	switch {
	case !slices.ContainsFunc(pools, measures) || slices.ContainsFunc(pools, needsNoise):
	case s.doc.Has("noise") && !s.doc.Has("noise.shared"):
		s.warn("the key noise has no effect: every measurement has its own std")
	case s.doc.Has("noise.std") || s.doc.Has("noise.relative"):
		s.warn("of the key noise only shared has an effect: every measurement has its own std")
	}
}
