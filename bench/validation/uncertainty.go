package main

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/posterior"
)

var exact = posterior.Options{Exact: true}

func spectrum(ctx context.Context) {
	header("Setting", "λ₁", "λ₁₀", "λ₇₀", "λ₃₀₀", "λ₄₀₀", "Above 0.1")
	report := func(name string, s setup) {
		values := s.score(ctx, posterior.Options{Rank: len(s.NoiseStd)}).Eigenvalues
		cells := []string{name}
		for _, i := range []int{1, 10, 70, 300, 400} {
			cell := "lost in rounding"
			if i <= len(values) {
				cell = fmt.Sprintf("%.3g", values[i-1])
			}
			cells = append(cells, cell)
		}
		above := slices.IndexFunc(append(values, 0), func(v float64) bool { return v <= 0.1 })
		row(append(cells, fmt.Sprintf("%d of %d", above, len(s.NoiseStd)))...)
	}
	for _, c := range []crosswell{{cells: 200, nu: 0.5}, {cells: 200, nu: 1.5}, {cells: 200, nu: 2.5}, {cells: 100, nu: 1.5}, {cells: 400, nu: 1.5}} {
		c.receivers, c.variance = 20, 1e-3
		report(fmt.Sprintf("Rays, ν = %v, %d²", c.nu, c.cells), c.setup(ctx))
	}
	report("Wells, 201²", aquifer(ctx, 201))
}

func rank(ctx context.Context) {
	ranks, titles := []int{25, 50, 100, 200, 300}, []string{"ν"}
	for _, k := range ranks {
		titles = append(titles, fmt.Sprint("Rank ", k))
	}
	header(titles...)
	for _, nu := range []float64{0.5, 1.5, 2.5} {
		s := crosswell{cells: 200, receivers: 20, nu: nu, variance: 1e-3}.setup(ctx)
		want, cells := s.score(ctx, exact).Variance, []string{fmt.Sprint(nu)}
		for _, k := range ranks {
			got := s.score(ctx, posterior.Options{Rank: k}).Variance
			cells = append(cells, fmt.Sprintf("%.1e", floats.Distance(got, want, 1)/floats.Norm(want, 1)))
		}
		row(cells...)
	}
}

func layouts(ctx context.Context) {
	header("Sources", "trace Γ_post", "A", "C", "D", "E", "trace S⁻¹")
	for i, name := range []string{"Spread", "Clustered"} {
		c := crosswell{cells: 512, receivers: 20, nu: 0.5, variance: 1e-3, clustered: i == 1}
		score := c.setup(ctx).score(ctx, exact)
		v, cells := score.Criteria, []string{name}
		for _, measure := range []float64{v.A * float64(c.cells*c.cells+1), v.A, v.C, v.D, v.E, score.DriftVariance} {
			cells = append(cells, fmt.Sprintf("%.4g", measure))
		}
		row(cells...)
	}
}
