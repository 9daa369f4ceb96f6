// Package linearize finds the fields at which a nonlinear model's sensitivities
// are taken, and takes them.
package linearize

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Place is a way to find those fields.
type Place interface {
	Fields(ctx context.Context) ([][]float64, error)
}

// An Estimate is the most probable field, given the data of a layout.
type Estimate struct {
	Layout string // its name, for messages
	Data   posterior.Data
	Seed   uint64
}

// Fields inverts the data, and returns the one estimate.
func (e Estimate) Fields(ctx context.Context) ([][]float64, error) {
	estimate, err := posterior.Invert(ctx, e.Data, posterior.InvertOptions{Seed: e.Seed})
	if err != nil {
		return nil, fmt.Errorf("estimating the field from the layout %q, to linearize there: %w", e.Layout, err)
	}
	return [][]float64{estimate.Field}, nil
}

// DataOf returns the inverse problem of a layout with a value for each measurement.
func DataOf(layout design.Problem, forward physics.Model, values []float64) posterior.Data {
	return posterior.Data{Prior: layout.Prior, Model: forward, Values: values, NoiseStd: layout.Pool.NoiseStd}
}

// Samples are fields drawn from a prior about its mean. The drift, whose prior is
// flat, stays zero.
type Samples struct {
	Prior   prior.Prior
	Count   int
	Seed    uint64
	Purpose string // names their random streams
}

// Fields draws the samples.
func (s Samples) Fields(ctx context.Context) ([][]float64, error) {
	sampler, err := prior.NewSampler(ctx, s.Prior.Covariance)
	if err != nil {
		return nil, err
	}
	fields := make([][]float64, s.Count)
	for i := range fields {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if fields[i] = sampler.Draw(seed.Stream(s.Seed, s.Purpose, i)); s.Prior.Mean != nil {
			floats.Add(fields[i], s.Prior.Mean)
		}
	}
	return fields, nil
}

// Jacobians linearizes a model at each field.
func Jacobians(ctx context.Context, forward physics.Model, fields [][]float64) ([]prior.Operator, error) {
	ctx, step := progress.Start(ctx, "linearizing", len(fields))
	jacobians := make([]prior.Operator, len(fields))
	for i, field := range fields {
		var err error
		if _, jacobians[i], err = forward.Linearize(ctx, field); err != nil {
			return nil, err
		}
		step()
	}
	return jacobians, nil
}
