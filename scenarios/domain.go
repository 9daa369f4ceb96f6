package scenarios

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// readDomain reads the unknowns, and the Jacobian over them if there is one.
func (s *Scenario) readDomain() (err error) {
	switch d := s.spec.Domain; {
	case d.File != "":
		s.unknowns, err = readFile(s, "domain.file", d.File, func(path string) (*unknowns.Set, error) { return unknowns.Read(path, s.domainOptions()) })
	case d.Cell != nil:
		s.unknowns, err = s.gridOverRegion()
	case d.Size != nil:
		s.unknowns, err = unknowns.Grid(d.Origin, d.Size, d.Cells)
	}
	if err == nil && s.spec.Physics.Listed() {
		s.jacobian, err = readFile(s, "physics.jacobian", s.spec.Physics.Jacobian, func(path string) (*unknowns.Jacobian, error) {
			return unknowns.ReadJacobian(path, s.unknowns, s.warn)
		})
		if err == nil {
			s.unknowns = s.jacobian.Columns
		}
	}
	if err != nil {
		return err
	}
	s.domain = s.unknowns.Domain
	if s.spec.Physics.Sampled() && s.domain.Dim() == 0 {
		return fault.Key("domain.file", "the model point needs coordinates, and the file has no columns x and y")
	}
	return s.files.note("domain.file", s.unknowns.Files)
}

// readFile reads the file that a key names.
func readFile[T any](s *Scenario, key, file string, read func(path string) (T, error)) (T, error) {
	path, err := s.files.find(key, file)
	if err != nil {
		var none T
		return none, err
	}
	return read(path)
}

// readPrior checks the kernel, or reads what stands in for it, and the mean.
func (s *Scenario) readPrior() (err error) {
	p := s.spec.Prior
	switch {
	case p.Spatial() && s.domain.Dim() == 0:
		err = fault.Key("prior.kernel", "%s needs coordinates, and the domain's file has no columns x and y; without them, use independent", p.Kernel)
	case p.Spatial():
		err = s.kernel().Check(s.domain.Dim())
	case p.Covariance != "":
		s.covariance, err = readFile(s, "prior.covariance", p.Covariance, s.unknowns.Covariance)
	default:
		s.covariance, err = s.unknowns.Independent()
	}
	if err == nil {
		err = s.files.note("prior.covariance", s.covariance.Files)
	}
	if err == nil && p.Mean.File != "" {
		s.meanField, err = s.readField("prior.mean", p.Mean.File)
	}
	if err == nil && s.domain.Dim() == 0 && s.trend() > prior.Constant {
		err = fault.Key("prior.drift", "a %s drift needs coordinates, and the unknowns have none", p.Drift)
	}
	return err
}

func (s *Scenario) trend() prior.Trend {
	return spec.ByName(s.spec.Prior.Drift, prior.NoTrend, prior.Constant, prior.Linear, prior.Quadratic)
}

// buildPrior builds Γ, the drift and the mean.
func (s *Scenario) buildPrior(ctx context.Context) (p prior.Prior, err error) {
	if p.Drift, err = s.driftOn(s.domain); err != nil {
		return p, err
	}
	p.Mean = s.mean()
	if k := s.kernel(); k != nil {
		p.Covariance, err = prior.Stationary(ctx, s.domain, *k)
	} else {
		p.Covariance, err = s.covariance.Build()
	}
	return p, err
}

func (s *Scenario) mean() []float64 {
	if s.meanField != nil {
		return s.unknowns.Extend(s.meanField, s.domain)
	}
	if profile := s.spec.Prior.Mean.Profile; profile.Points != nil {
		return s.meanAlong(profile)
	}
	return slices.Repeat([]float64{s.spec.Prior.Mean.Value}, s.domain.Len())
}

// ReadField reads a value for each unknown, such as a true field, from a file
// like that of prior.mean. The path is relative to the current folder. A site that
// joined a grid is interpolated, and one among scattered points takes the value of the nearest.
func (s *Scenario) ReadField(path string) ([]float64, error) {
	field, err := s.fieldIn(path)
	if err != nil {
		return nil, err
	}
	return s.unknowns.Extend(field, s.domain), nil
}
