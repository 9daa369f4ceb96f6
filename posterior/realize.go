package posterior

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// Realize draws conditional realizations: count fields from the posterior, the
// uncertainty of the drift included. For a nonlinear model that is the Gaussian
// posterior of its linearization at the estimate.
//
// Each is the estimate plus the error of estimating a prior sample from its own
// noisy data, so the covariance must be one that [prior.NewSampler] takes.
func (e *Estimate) Realize(ctx context.Context, count int, randomSeed uint64) ([][]float64, error) {
	if e == nil || e.inversion == nil || len(e.Field) != len(e.inversion.mean) {
		return nil, errors.New("posterior: realizations need an estimate as Invert returns it")
	}
	if count < 0 {
		return nil, fault.New("the number of realizations is %d, and must not be negative", count)
	}
	if err := memory.Check("", fmt.Sprintf("drawing %d realizations", count), 8*float64(count)*float64(len(e.Field)+3)); err != nil {
		return nil, err
	}
	sampler, err := prior.NewSampler(ctx, e.inversion.Prior.Covariance)
	if err != nil {
		return nil, err
	}
	solver, err := e.solverAtField(ctx)
	if err != nil {
		return nil, err
	}
	fields := make([][]float64, count)
	ctx, step := progress.Start(ctx, "realizations", count)
	for first := 0; first < count; first += gram.Batch {
		batch := fields[first:min(first+gram.Batch, count)]
		samples, noise := dense.New(len(batch), solver.M), dense.New(len(batch), solver.N)
		err := par.For(ctx, len(batch), func(i int) error {
			rng := seed.Stream(randomSeed, "realization", first+i)
			copy(samples.Row(i), sampler.Draw(rng))
			for j := range noise.Cols {
				noise.Set(i, j, rng.NormFloat64())
			}
			step()
			return nil
		})
		if err == nil {
			err = subtractEstimates(ctx, solver, samples, noise)
		}
		if err != nil {
			return nil, err
		}
		for i := range batch {
			batch[i] = slices.Clip(samples.Row(i))
			dense.Axpy(batch[i], 1, e.Field)
		}
	}
	return fields, nil
}

func (e *Estimate) solverAtField(ctx context.Context) (*kriging.Solver, error) {
	if e.solver != nil {
		return e.solver, nil
	}
	system, err := gram.New(e.inversion.Prior, e.Jacobian, e.inversion.NoiseStd)
	if err != nil {
		return nil, err
	}
	return e.inversion.newSolver(ctx, system)
}

// subtractEstimates takes from each row of samples what its measurements, with
// that row of whitened noise, would make of it.
func subtractEstimates(ctx context.Context, solver *kriging.Solver, samples, noise dense.Matrix) error {
	fields, data := samples.Transposed(), dense.New(solver.N, samples.Rows)
	solver.Measure(data, fields)
	data.AddScaled(1, noise.Transposed())
	x, err := solver.Solve(ctx, data)
	if errors.Is(err, kriging.ErrStalled) {
		return fmt.Errorf("a realization %w: %w", ErrNotConverged, err)
	} else if err != nil {
		return err
	}
	solver.Spread(fields, x.Weights)
	dense.Gemm(dense.N, dense.N, 1, solver.Drift, x.Drift, 1, fields)
	samples.AddScaled(-1, fields.Transposed())
	return nil
}
