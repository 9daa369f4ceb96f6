package scenarios

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// model returns the forward model of a pool that has measurements.
func (s *Scenario) model(pool *catalog.Pool) (physics.Model, error) {
	grid, _ := s.domain.(*prior.Grid) // the format has checked that ray and darcy have one
	switch p := s.spec.Physics; p.Model {
	case spec.Ray:
		return physics.Rays(grid, pool.Survey())
	case spec.Darcy:
		o := physics.DarcyOptions{Rate: p.Rate}
		for _, side := range p.NoFlow {
			o.NoFlow = append(o.NoFlow, byName(side, physics.XMin, physics.XMax, physics.YMin, physics.YMax, physics.ZMin, physics.ZMax))
		}
		return physics.Darcy(grid, pool.Survey(), o)
	case spec.Point:
		at := make([]prior.Point, len(pool.Measurements))
		for i, m := range pool.Measurements {
			at[i] = pool.Items[m.Needs[0]].At
		}
		return physics.Samples(s.domain, at)
	}
	rows := make([]int, len(pool.Measurements))
	for i, m := range pool.Measurements {
		rows[i] = m.Row
	}
	return physics.Linear(physics.Rows(s.jacobian.Operator(), rows)), nil
}

// noiseOf returns each measurement's own noise, or else the scenario's for its
// value at the mean.
func (s *Scenario) noiseOf(pool *catalog.Pool, values []float64) ([]float64, error) {
	std := make([]float64, len(values))
	var lacking []int
	var theirs []float64
	for i, m := range pool.Measurements {
		if std[i] = m.Std; lacksNoise(m) {
			lacking, theirs = append(lacking, i), append(theirs, values[i])
		}
	}
	if lacking == nil {
		return std, nil
	}
	common, err := physics.Noise(s.spec.Noise).StdOf(theirs)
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
func (s *Scenario) jacobiansElsewhere(ctx context.Context, model physics.Model, sites int) ([]prior.Operator, error) {
	at := s.spec.Physics.Linearize.At
	// Each linearization keeps a field for each site.
	need := 8 * float64(at.Samples) * float64(sites+1) * float64(s.domain.Len())
	if err := memory.Check("physics.linearize.samples", fmt.Sprintf("linearizing %d sites at %d fields", sites, at.Samples), need); err != nil {
		return nil, err
	}
	fields, err := s.linearizeAt.get(func() ([][]float64, error) {
		if at.Map != "" {
			return s.estimate(ctx, at.Map)
		}
		return s.draw(ctx, at.Samples)
	})
	if err != nil {
		return nil, err
	}
	ctx, step := progress.Start(ctx, "linearizing", len(fields))
	jacobians := make([]prior.Operator, len(fields))
	for i, field := range fields {
		if _, jacobians[i], err = model.Linearize(ctx, field); err != nil {
			return nil, err
		}
		step()
	}
	return jacobians, nil
}

// estimate returns the most probable field given a layout's data.
func (s *Scenario) estimate(ctx context.Context, layout string) ([][]float64, error) {
	survey, err := s.Data(ctx, layout)
	if err != nil {
		return nil, err
	}
	data := posterior.Data{Prior: survey.Problem.Prior, Model: survey.Model, Values: survey.Values, NoiseStd: survey.Problem.Pool.NoiseStd}
	estimate, err := posterior.Invert(ctx, data, posterior.InvertOptions{Seed: s.spec.Seed})
	if err != nil {
		return nil, fmt.Errorf("estimating the field from the layout %q, to linearize there: %w", layout, err)
	}
	return [][]float64{estimate.Field}, nil
}

// draw returns fields from the prior.
func (s *Scenario) draw(ctx context.Context, count int) ([][]float64, error) {
	shared, err := s.common(ctx)
	if err != nil {
		return nil, err
	}
	sampler, err := prior.NewSampler(ctx, shared.prior.Covariance)
	if err != nil {
		return nil, err
	}
	fields := make([][]float64, count)
	for i := range fields {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		fields[i] = sampler.Draw(seed.Stream(s.spec.Seed, "linearize", i))
		floats.Add(fields[i], shared.prior.Mean)
	}
	return fields, nil
}
