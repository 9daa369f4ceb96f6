package scenarios

import (
	"context"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// A Survey is a layout with its forward model: what simulating, inverting and
// fitting need.
type Survey struct {
	Problem design.Problem // with one Jacobian, at the prior mean
	Model   physics.Model
	Domain  prior.Domain  // of the prior: scattered points include the sites that joined them
	Kernel  *prior.Kernel // nil for a prior without a spatial kernel
	Noise   physics.Noise // the scenario's; zero if any measurement has its own
	Names   []string      // of the measurements of the model matrix; else nil
	Values  []float64     // nil where the layout has no data

	// Storage is that of transient flow, or 0, and StorageStd the standard deviation of its logarithm.
	Storage, StorageStd float64
}

// Survey returns a layout with its forward model, whether or not it has data.
func (s *Scenario) Survey(ctx context.Context, layout string) (*Survey, error) {
	pool, err := s.layoutPool(layout)
	if err == nil && len(pool.Measurements) == 0 {
		err = fault.Key("layouts."+layout, "the layout makes no measurement")
	}
	if err != nil {
		return nil, s.Locate(err)
	}
	return s.surveyOf(ctx, pool)
}

func (s *Scenario) surveyOf(ctx context.Context, pool *catalog.Pool) (_ *Survey, err error) {
	survey := &Survey{Domain: s.domain, Kernel: s.kernel(), Values: valuesOf(pool), Storage: s.spec.Physics.Storage, StorageStd: s.spec.Physics.StorageStd}
	if survey.Problem, survey.Model, err = s.linearized(ctx, pool, false); err != nil {
		return nil, s.Locate(err)
	}
	if !slices.ContainsFunc(pool.Measurements, hasNoise) {
		survey.Noise = s.spec.Noise.Own()
	}
	if s.spec.Physics.Listed() {
		for _, m := range pool.Measurements {
			survey.Names = append(survey.Names, m.Name)
		}
	}
	return survey, nil
}

// Data is [Scenario.Survey] for a layout that must have measured values. The rows
// of its files that have none are left out.
func (s *Scenario) Data(ctx context.Context, layout string) (*Survey, error) {
	if err := s.checkMeasured(layout); err != nil {
		return nil, s.Locate(err)
	}
	pool, err := s.layoutPool(layout)
	if err != nil {
		return nil, s.Locate(err)
	}
	return s.surveyOf(ctx, pool.WithoutBlanks())
}
