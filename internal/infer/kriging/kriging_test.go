package kriging

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// sampled returns a system of n point samples, and three columns of data of
// which one is 0.
func sampled(n int, trend prior.Trend, noise float64) (*gram.System, dense.Matrix) {
	ctx, rng := context.Background(), rand.New(rand.NewPCG(1, 2))
	grid := must(prior.NewGrid(nil, []float64{1, 1}, []int{20, 20}))
	sites, stds, data := make([]prior.Point, n), make([]float64, n), dense.New(n, 3)
	for i := range sites {
		sites[i], stds[i] = prior.Point{rng.Float64(), rng.Float64()}, noise*(1+rng.Float64())
		data.Set(i, 0, rng.NormFloat64())
		data.Set(i, 2, sites[i][0]*sites[i][1]/stds[i])
	}
	_, jacobian, err := must(physics.Samples(grid, sites)).Linearize(ctx, make([]float64, grid.Len()))
	covariance := must(prior.Stationary(ctx, grid, prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{0.3}}))
	return must(gram.New(prior.Prior{Covariance: covariance, Drift: must(prior.Drift(grid, trend))}, must(jacobian, err), stds)), data
}

func TestGMRESAgreesWithTheDirectSolve(t *testing.T) {
	for name, c := range map[string]struct {
		n, modes, restart int
		trend             prior.Trend
		noise             float64
	}{
		"a good sketch":   {300, 300, 60, prior.Linear, 0.05},
		"many restarts":   {200, 8, 10, prior.Quadratic, 0.2},
		"a known mean":    {200, 40, 60, prior.NoTrend, 0.1},
		"precise data":    {200, 200, 60, prior.Constant, 1e-5},
		"more than cells": {500, 500, 60, prior.Constant, 1e-2},
		"one measurement": {1, 1, 60, prior.Constant, 1},
	} {
		t.Run(name, func(t *testing.T) {
			system, data := sampled(c.n, c.trend, c.noise)
			want := must(must(Direct(t.Context(), system)).Solve(t.Context(), data))
			solver := must(iterative(t.Context(), system, 1, c.modes))
			solver.iteration.restart = c.restart
			got, err := solver.Solve(t.Context(), data)
			if err != nil || got.Iterations == 0 || name == "many restarts" && got.Iterations < 3*c.restart {
				t.Fatalf("%d iterations: %v", got.Iterations, err)
			}
			for j := range data.Cols {
				a, b := fieldOf(system, got).Col(j), fieldOf(system, want).Col(j)
				if distance := floats.Distance(a, b, 2); !(distance <= 1e-6*floats.Norm(b, 2)) {
					t.Errorf("field %d is %g off, beside a norm of %g", j, distance, floats.Norm(b, 2))
				}
			}
		})
	}
}

func fieldOf(system *gram.System, x Solution) dense.Matrix {
	field := dense.New(system.M, x.Weights.Cols)
	system.Spread(field, x.Weights)
	dense.Gemm(dense.N, dense.N, 1, system.Drift, x.Drift, 1, field)
	return field
}

func TestGMRESSaysWhenItStallsAndKeepsItsProgress(t *testing.T) {
	system, data := sampled(200, prior.Constant, 0.01)
	solver := must(iterative(t.Context(), system, 1, 4))
	solver.iteration.limit = 10
	x, err := solver.Solve(t.Context(), data)
	if !errors.Is(err, ErrStalled) || x.Iterations != 10 {
		t.Fatalf("after %d iterations: %v", x.Iterations, err)
	}
	left := must(solver.explain(t.Context(), x))
	left.AddScaled(-1, data)
	if mat.Norm(left.Mat(), 2) > 0.1*mat.Norm(data.Mat(), 2) {
		t.Error("the solution explains little of the data")
	}
}

func TestTooFewDataForTheDriftAreTheUsersMistake(t *testing.T) {
	system, _ := sampled(2, prior.Linear, 1)
	_, direct := Direct(t.Context(), system)
	_, iterated := Iterative(t.Context(), system, 0)
	if !fault.Is(direct) || !fault.Is(iterated) {
		t.Errorf("errors %v and %v", direct, iterated)
	}
}
