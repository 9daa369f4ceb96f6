package scenarios

import (
	"context"
	"fmt"
	"slices"

	"github.com/oed/oed/internal/infer/linearize"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// setting returns what the model may know of the scenario.
func (s *Scenario) setting() model.Setting {
	return model.Setting{Scenario: s.spec, Has: s.doc.Has, Domain: s.domain, Surface: s.rules.Surface, Mean: s.mean, Jacobian: s.jacobian, Electrodes: s.electrodes()}
}

// forward returns the forward model of a pool that has measurements.
func (s *Scenario) forward(pool *catalog.Pool) (physics.Model, error) {
	forward, err := s.model.Build(s.setting(), pool)
	if err != nil {
		return nil, err
	}
	return s.withOffsets(forward, pool), nil
}

// commonNoise returns the scenario's noise for some values at the mean.
func (s *Scenario) commonNoise(values []float64) ([]float64, error) {
	if err := s.checkEarlyNoise(values); err != nil {
		return nil, err
	}
	return s.spec.Noise.Own().StdOf(values)
}

// noiseOf returns each measurement's own noise, or else the scenario's for its
// value at the mean.
func (s *Scenario) noiseOf(pool *catalog.Pool, values []float64) ([]float64, error) {
	std := make([]float64, len(values))
	var lacking []int
	var theirs []float64
	if !slices.ContainsFunc(pool.Measurements, hasNoise) {
		return s.commonNoise(values)
	}
	for i, m := range pool.Measurements {
		var err error
		if lacksNoise(m) {
			lacking, theirs = append(lacking, i), append(theirs, values[i])
		} else if std[i], err = ownNoise(m, values[i]); err != nil {
			return nil, err
		}
	}
	if lacking == nil {
		return std, nil
	}
	common, err := s.commonNoise(theirs)
	if err != nil {
		return nil, err
	}
	for j, i := range lacking {
		std[i] = common[j]
	}
	return std, nil
}

// jacobiansElsewhere linearizes a model of so many sites at the estimate or at
// the prior samples that physics.linearize asks for.
func (s *Scenario) jacobiansElsewhere(ctx context.Context, forward physics.Model, sites int) ([]prior.Operator, error) {
	at := s.spec.Physics.Linearize.At
	// Each linearization keeps its own field and, unless the model says otherwise, one for each site.
	field := 8 * float64(s.domain.Len())
	each, own := field*float64(sites), forward
	if shifted, ok := forward.(*offsets.Model); ok {
		own = shifted.Forward
	}
	if sized, ok := own.(interface{ JacobianBytes() float64 }); ok {
		each = sized.JacobianBytes()
	}
	need := float64(at.Samples) * (field + each)
	if err := memory.Check("physics.linearize.samples", fmt.Sprintf("linearizing %d sites at %d fields", sites, at.Samples), need); err != nil {
		return nil, err
	}
	fields, err := s.linearizeAt.get(func() ([][]float64, error) {
		place, err := s.place(ctx)
		if err != nil {
			return nil, err
		}
		return place.Fields(ctx)
	})
	if err != nil {
		return nil, err
	}
	return linearize.Jacobians(ctx, forward, fields)
}

// place says what physics.linearize asks for.
func (s *Scenario) place(ctx context.Context) (linearize.Place, error) {
	at := s.spec.Physics.Linearize.At
	if at.Map != "" {
		survey, err := s.Data(ctx, at.Map)
		if err != nil {
			return nil, err
		}
		return linearize.Estimate{Layout: at.Map, Data: linearize.DataOf(survey.Problem, survey.Model, survey.Values), Seed: s.spec.Seed}, nil
	}
	shared, err := s.common(ctx)
	if err != nil {
		return nil, err
	}
	return linearize.Samples{Prior: shared.prior, Count: at.Samples, Seed: s.spec.Seed, Purpose: "linearize"}, nil
}

// Guess returns the field through which a model's bent rays are drawn: the
// estimate at which it is linearized, once a problem has needed that, and otherwise
// the prior mean. It is nil for a model without bent rays.
func (s *Scenario) Guess() []float64 {
	if s.model.BentRays == nil {
		return nil
	}
	if fields := s.linearizeAt.known(); fields != nil && s.spec.Physics.Linearize.At.Map != "" {
		return slices.Clone(fields[0])
	}
	return s.mean()
}
