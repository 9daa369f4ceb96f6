package scenarios

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// readGround sets the rules for sites, with the section and the surface. The
// layouts of wanted are among the sites that a surface may run through.
func (s *Scenario) readGround(wanted []string) (err error) {
	s.rules = catalog.Rules{Domain: s.domain, Pairs: pairRule(s.spec.Pairs), Schedule: catalog.ScheduleOf(s.spec.Physics), Unbounded: s.spec.AtPoints(), Depth: s.spec.Domain.Vertical == "depth"}
	d := s.spec.Domain
	if d.Section != nil {
		if s.rules.Section, err = s.section(d.Section); err != nil {
			return err
		}
	}
	switch lo, _ := s.domain.Bounds(); {
	case d.Surface == "":
	case s.domain.Dim() != 2:
		return fault.Key("domain.surface", "needs a grid of two axes, x and depth, and this has %d", s.domain.Dim())
	case lo[1] != 0:
		return fault.Key("domain.origin", "with a surface the last axis is the depth below it, which starts at 0, not at %g", lo[1])
	case d.Surface == spec.ThroughSites:
		s.rules.Surface, err = s.surfaceThroughSites(wanted)
	default:
		s.rules.Surface, err = readFile(s, "domain.surface", d.Surface, s.rules.ReadSurface)
	}
	s.rules.Moves = &catalog.Moves{}
	return err
}

func (s *Scenario) section(ends [][]float64) (*ground.Section, error) {
	switch {
	case s.domain.Dim() != 2:
		return nil, fault.Key("domain.section", "needs a domain of two axes, along the section and vertical, and this has %d", s.domain.Dim())
	case len(ends) != 2 || len(ends[0]) != 2 || len(ends[1]) != 2:
		return nil, fault.Key("domain.section", "a section is two points of the map, such as [[512300, 5403100], [512340, 5403160]]")
	}
	section, distinct := ground.NewSection([2]float64(ends[0]), [2]float64(ends[1]))
	if !distinct {
		return nil, fault.Key("domain.section", "the two points must differ, to give the section a direction")
	}
	return section, nil
}

// surfaceThroughSites reads all sites for their positions alone, and returns the
// ground through the highest at each x.
func (s *Scenario) surfaceThroughSites(wanted []string) (*ground.Surface, error) {
	var sites []prior.Point
	read, warnings := len(s.files.read), len(s.summary.Warnings)
	s.rules.Gathered = &sites
	if err := s.readSites(wanted); err != nil {
		return nil, err
	}
	s.rules.Gathered, s.candidates, s.layouts = nil, nil, nil
	s.files.read, s.summary.Warnings = s.files.read[:read], s.summary.Warnings[:warnings]
	if len(sites) == 0 {
		return nil, fault.Key("domain.surface", "no site has an elevation for the ground to run through; give them one, or name a file of x and elevation")
	}
	slices.SortFunc(sites, func(a, b prior.Point) int { return cmp.Compare(a[0], b[0]) })
	// The sites of a borehole differ in x by rounding, once they are projected.
	near, tops := 1e-3*s.domain.(*prior.Grid).Spacing()[0], sites[:1]
	lowest := []float64{sites[0][1]}
	for _, site := range sites[1:] {
		last := len(tops) - 1
		if site[0]-tops[last][0] > near {
			tops, lowest = append(tops, site), append(lowest, site[1])
			continue
		}
		if lowest[last] = min(lowest[last], site[1]); site[1] > tops[last][1] {
			tops[last] = site
		}
	}
	if i := buried(tops, lowest, s.domain.(*prior.Grid).Spacing()[1]/2); i >= 0 {
		s.warn("the ground is taken to run through the site at %s, which looks buried; if it is, give domain.surface a file of x and elevation", s.rules.Format(tops[i]))
	}
	surface, _ := ground.NewSurface(tops) // no two share an x
	return surface, nil
}

// buried returns the first of the highest sites at each x that seems to lie below the
// ground, or -1: one at the foot of a steep notch, the top of a borehole that is below
// its neighbours, or any if there are only boreholes. lowest has the least elevation
// at each x, and heights within slack are the same.
func buried(tops []prior.Point, lowest []float64, slack float64) int {
	const steep = 0.5
	boreholes := 0
	for i, top := range tops {
		borehole := top[1]-lowest[i] > slack
		below := func(j int) bool {
			if j < 0 || j == len(tops) {
				return borehole
			}
			rise := tops[j][1] - top[1]
			return rise > slack && (borehole || rise > steep*math.Abs(tops[j][0]-top[0]))
		}
		if below(i-1) && below(i+1) {
			return i
		}
		if borehole {
			boreholes++
		}
	}
	if boreholes == len(tops) {
		return 0
	}
	return -1
}

// warnOfGround tells of sites that were moved far, and of ground that looks wrong.
func (s *Scenario) warnOfGround() {
	lo, hi := s.domain.Bounds()
	if off := s.rules.Moves.OffSection; off.Distance > (hi[0]-lo[0])/50 {
		s.warn("%s: a site lies %.3g off domain.section, and is taken as on it; distances from there come out too short", off.From, off.Distance)
	}
	if s.rules.Surface == nil {
		return
	}
	if above := s.rules.Moves.AboveGround; above.Distance > s.domain.(*prior.Grid).Spacing()[1]/100 {
		s.warn("%s: a site lies %.3g above the ground, and is put on it", above.From, above.Distance)
	}
	points := s.rules.Surface.Points()
	if first, last := points[0][0], points[len(points)-1][0]; len(points) > 1 && (last < lo[0] || first > hi[0]) {
		s.warn("domain.surface runs from x = %.12g to %.12g, which is all outside the grid, so the ground is level", first, last)
	}
	const steepest = 2
	for i, p := range points[1:] {
		if rise := math.Abs(p[1] - points[i][1]); s.spec.Domain.Surface == spec.ThroughSites && rise > steepest*(p[0]-points[i][0]) && rise > (hi[1]-lo[1])/20 {
			s.warn("the ground through the sites changes by %.3g between x = %.12g and %.12g; if a site there is buried, give domain.surface a file of x and elevation", rise, points[i][0], p[0])
			return
		}
	}
}

// describeGround adds how the domain lies in the world to its description.
func (s *Scenario) describeGround(c *text.Clauses) {
	d := s.spec.Domain
	if d.Section != nil {
		c.AddIf(true, "x runs along the section from %s towards %s", s.rules.Format(prior.Point{d.Section[0][0], d.Section[0][1]}), s.rules.Format(prior.Point{d.Section[1][0], d.Section[1][1]}))
	}
	if s.rules.Surface == nil {
		c.AddIf(d.Vertical == "depth", "%c is depth", "xyz"[s.domain.Dim()-1])
		return
	}
	lo, hi := s.domain.Bounds()
	low, high := s.rules.Surface.Span(lo[0], hi[0])
	from := "in " + d.Surface
	if d.Surface == spec.ThroughSites {
		from = "through the sites"
	}
	c.AddIf(true, "y is depth below the ground %s, at elevations from %.6g to %.6g", from, low, high)
}
