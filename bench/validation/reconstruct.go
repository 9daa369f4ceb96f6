package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

var reconstructionTitles = []string{
	"Setting", "Fields", "Error (%)", "Error over spread (%)", "Misfit", "Steps", "GMRES iterations a step", "Converged",
}

func rays(ctx context.Context) {
	header(reconstructionTitles...)
	paper := crosswell{cells: 1024, receivers: 50, nu: 0.5, variance: 1e-3}
	paper.setup(ctx).reconstruct(ctx, "1024², θ = 10⁻³, GMRES", 1, posterior.GMRES)
	paper.cells = 128
	paper.setup(ctx).reconstruct(ctx, "128², θ = 10⁻³", 25, posterior.Direct)
	paper.variance = 1e-6
	paper.setup(ctx).reconstruct(ctx, "128², θ = 10⁻⁶", 25, posterior.Direct)
}

func wells(ctx context.Context) {
	header(reconstructionTitles...)
	aquifer(ctx, 81).reconstruct(ctx, "81²", 25, posterior.Direct)
	aquifer(ctx, 401).reconstruct(ctx, "401², GMRES", 1, posterior.GMRES)
}

// reconstruct inverts the noisy data of true fields drawn from the prior.
func (s setup) reconstruct(ctx context.Context, name string, fields int, solver posterior.Solver) {
	sampler := must(prior.NewSampler(ctx, s.Prior.Covariance))
	var relative, ofSpread, misfits, steps, iterations []float64
	converged := 0
	for i := range fields {
		rng := seed.Stream(1, "validation", i)
		truth := sampler.Draw(rng)
		floats.Add(truth, s.Prior.Mean)
		values, _, err := s.model.Linearize(ctx, truth)
		data := posterior.Data{Prior: s.Prior, Model: s.model, Values: must(values, err), NoiseStd: s.NoiseStd}
		for j, std := range s.NoiseStd {
			data.Values[j] += std * rng.NormFloat64()
		}
		e, err := posterior.Invert(ctx, data, posterior.InvertOptions{Solver: solver})
		if !errors.Is(err, posterior.ErrNotConverged) {
			e, converged = must(e, err), converged+1
		}
		off := 100 * floats.Distance(e.Field, truth, 2)
		relative = append(relative, off/floats.Norm(truth, 2))
		floats.AddConst(-stat.Mean(truth, nil), truth)
		ofSpread, misfits = append(ofSpread, off/floats.Norm(truth, 2)), append(misfits, e.MisfitRMS)
		steps, iterations = append(steps, float64(e.Iterations)), append(iterations, float64(e.SolverIterations)/float64(e.Iterations))
	}
	row(name, fmt.Sprint(fields), summary("%.1f", relative), summary("%.0f", ofSpread), summary("%.2f", misfits),
		summary("%.0f", steps), summary("%.0f", iterations), fmt.Sprint(converged))
}

// summary gives the median and, unless all values are equal, their range.
func summary(format string, values []float64) string {
	slices.Sort(values)
	least, median, most := values[0], values[len(values)/2], values[len(values)-1]
	if least == most {
		return fmt.Sprintf(format, median)
	}
	return fmt.Sprintf(format+" ("+format+" to "+format+")", median, least, most)
}
