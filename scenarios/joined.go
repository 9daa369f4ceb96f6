package scenarios

import (
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// extendDomain makes an unknown of each sample site and each predicted position
// that is not one yet. That takes a kernel, and a model with no fixed number of
// columns. Otherwise a grid is interpolated, and scattered points must be hit.
func (s *Scenario) extendDomain() error {
	switch d := s.domain.(type) {
	case *prior.Grid:
		if !s.spec.AtPoints() {
			return nil
		}
		if joined := d.With(s.positions()); joined.Len() > d.Len() {
			s.domain = joined
		}
	case *prior.Points:
		if s.spec.AtPoints() {
			s.domain = d.With(s.positions())
		} else if d.Dim() > 0 {
			return s.checkOnPoints(d)
		}
	}
	return nil
}

// positions returns those of the predictions and of the sample sites.
func (s *Scenario) positions() (all []prior.Point) {
	for _, p := range s.predictions {
		if p.at != nil {
			all = append(all, *p.at)
		}
	}
	for _, c := range s.catalogs() {
		for _, item := range c.Items {
			all = append(all, item.At)
		}
	}
	return all
}

func (s *Scenario) checkOnPoints(points *prior.Points) error {
	holds := func(at prior.Point) bool { _, found := points.Index(at); return found }
	for _, p := range s.predictions {
		if p.at != nil && !holds(*p.at) {
			return fault.Key(p.key+".at", "%s is none of the domain's points; only the model point with a spatial kernel predicts between them", s.rules.Format(*p.at))
		}
	}
	if !s.spec.Physics.Sampled() {
		return nil
	}
	for _, c := range s.catalogs() {
		for _, item := range c.Items {
			if !holds(item.At) {
				return fault.Key("prior", "the site %s at %s is none of the domain's points, and only a spatial kernel tells of the field between them",
					text.Quote(item.Name), s.rules.Format(item.At))
			}
		}
	}
	return nil
}

// unknownAt returns the unknown at a position that extendDomain has seen, unless a grid is interpolated there.
func (s *Scenario) unknownAt(at prior.Point) (int, bool) {
	switch d := s.domain.(type) {
	case *prior.Grid:
		return d.With(nil).Index(at)
	case *prior.Joined:
		return d.Index(at)
	case *prior.Points:
		return d.Index(at)
	}
	return 0, false
}

// revision tells apart, in hashes, the scenarios whose results stand on points that
// joined a grid from stored ones that interpolated those points.
func (s *Scenario) revision() string {
	if _, joined := s.domain.(*prior.Joined); joined {
		return "samples are points"
	}
	return ""
}
