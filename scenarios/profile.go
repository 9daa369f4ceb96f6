package scenarios

import (
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/fault"
)

// checkProfile holds the mean's profile, if there is one, against the domain.
func (s *Scenario) checkProfile() error {
	points, last := s.spec.Prior.Mean.Profile.Points, s.domain.Dim()-1
	switch {
	case points == nil:
		return nil
	case last < 0:
		return fault.Key("prior.mean.profile", "a profile needs coordinates, and the unknowns have none")
	case s.model.Logarithm && s.spec.Prior.Mean.Profile.Transform == "log10":
		return fault.Key("prior.mean.transform", "is log10, and the field of %s is a natural logarithm; give log", s.spec.Physics.Model)
	}
	lo, hi := s.domain.Bounds()
	a, b := points[0][0], points[len(points)-1][0]
	if len(points) > 1 && (max(a, b) <= lo[last] || min(a, b) >= hi[last]) {
		s.warn("prior.mean.profile runs from %g to %g, and the domain's last axis from %.12g to %.12g, so the mean is the same everywhere", a, b, lo[last], hi[last])
	}
	return nil
}

// meanAlong returns a profile's value at each unknown.
func (s *Scenario) meanAlong(profile spec.Profile) []float64 {
	mean := make([]float64, s.domain.Len())
	for i := range mean {
		mean[i] = profile.At(s.domain.At(i)[s.domain.Dim()-1])
	}
	return mean
}
