package offsets_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/oed/oed/internal/infer/linearize"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// shots gives n measurements offsets by source, by receiver and for all.
func shots(forward offsets.Forward, n, receivers int, stds [3]float64) (m *offsets.Model, covariance func(i, j int) float64) {
	groups := [3][]int{}
	for i := range n {
		groups = [3][]int{append(groups[0], i/receivers), append(groups[1], i%receivers), append(groups[2], 0)}
	}
	m = &offsets.Model{Forward: forward}
	for k, std := range stds {
		m.Add(std, groups[k])
	}
	return m, func(i, j int) (sum float64) {
		for k, std := range stds {
			if groups[k][i] == groups[k][j] {
				sum += std * std
			}
		}
		return sum
	}
}

// independent returns some rows of a case, whitened by the factor of their whole noise.
func independent(c reference.Case, shared func(i, j int) float64, rows []int) reference.Case {
	c = c.Rows(rows)
	noise := mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		for j, col := range rows {
			noise.SetSym(i, j, shared(row, col))
		}
		noise.SetSym(i, i, shared(row, row)+c.NoiseStd[i]*c.NoiseStd[i])
	}
	var factor mat.Cholesky
	var lower mat.TriDense
	factor.Factorize(noise)
	factor.LTo(&lower)
	c.H, c.NoiseStd = must(c.H, c.H.Solve(&lower, mat.DenseCopyOf(c.H))), slices.Repeat([]float64{1}, len(rows))
	return c
}

func TestCriteriaEqualADenseComputation(t *testing.T) {
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 1))
		c := reference.New(reference.Shape{Cells: 24, Measurements: 60, Drift: int(seed % 3), Length: 0.15, Noise: 0.1, Target: seed%2 == 0}, rng)
		model, shared := shots(physics.Linear(c.Jacobian), 60, 6, [3]float64{0.3, float64(seed%2) / 5, 1})
		_, jacobian, _ := model.Linearize(t.Context(), make([]float64, 24))
		pool := posterior.Problem{Prior: c.Prior, Jacobian: jacobian, NoiseStd: c.NoiseStd}
		check := func(what string, rows []int, got posterior.Criteria) {
			want := independent(c, shared, rows).Criteria()
			for _, k := range []posterior.Criterion{posterior.A, posterior.C, posterior.D, posterior.E} {
				if !reference.Near(k, got.Of(k), want.Of(k), 1e-5) {
					t.Errorf("seed %d, %s of %d rows: %v = %.9g, want %.9g", seed, what, len(rows), k, got.Of(k), want.Of(k))
				}
			}
		}
		for _, o := range []posterior.Options{{Exact: true}, {Rank: 30}} {
			check("engine", operator.All(60), must(must(posterior.New(t.Context(), pool, c.Goal, o)).Score(t.Context())).Criteria)
		}
		order := rng.Perm(60)
		base, rest := order[:12], order[12:]
		moves := []surrogate.Move{{}, {Add: rest[:7]}, {Drop: base[8:]}, {Drop: base[8:], Add: rest[5:15]}}
		after := [][]int{base, order[:19], base[:8], slices.Concat(base[:8], rest[5:15])}
		quick := must(surrogate.New(t.Context(), pool, c.Goal, surrogate.Options{MaxExact: int(seed / 4)}))
		for i, got := range must(quick.Criteria(t.Context(), base, moves)) {
			check("surrogate", after[i], got)
		}
	}
}

// crosswell returns rays with offsets far above their own noise.
func crosswell(t *testing.T, cells int) (posterior.Data, *prior.Grid, prior.Kernel) {
	g := must(prior.NewGrid([]float64{0, 0}, []float64{10, 10}, []int{cells, cells}))
	var s physics.Survey
	for i := range 8 {
		s.Sources, s.Receivers = append(s.Sources, prior.Point{0, 1.2*float64(i) + 0.7}), append(s.Receivers, prior.Point{10, 1.2*float64(i) + 0.9})
	}
	s.Pairs = physics.PairRule{}.Pairs(2, s.Sources, s.Receivers)
	model, _ := shots(must(physics.Rays(g, s)), 64, 8, [3]float64{8, 3, 10})
	kernel := prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{3}}
	p := prior.Prior{Covariance: must(prior.Stationary(t.Context(), g, kernel))}
	return posterior.Data{Prior: p, Model: model, NoiseStd: slices.Repeat([]float64{0.1}, 64)}, g, kernel
}

// simulate draws a field, and data from it.
func simulate(t *testing.T, d *posterior.Data, seed uint64) (truth, drawn []float64) {
	rng := rand.New(rand.NewPCG(seed, 2))
	truth = must(linearize.Samples{Prior: d.Prior, Count: 1, Seed: seed}.Fields(t.Context()))[0]
	var err error
	if d.Values, drawn, err = linearize.Measure(t.Context(), d.Model, truth, rng); err != nil {
		t.Fatal(err)
	}
	for i, std := range d.NoiseStd {
		d.Values[i] += std * rng.NormFloat64()
	}
	return truth, drawn
}

func TestSquaredErrorMatchesThePredictedVariance(t *testing.T) {
	const runs = 250
	d, _, _ := crosswell(t, 6)
	var squares, scatter, clock, predicted float64
	for seed := range uint64(runs) {
		truth, drawn := simulate(t, &d, seed)
		e := must(posterior.Invert(t.Context(), d, posterior.InvertOptions{}))
		if e.Iterations != 1 {
			t.Fatalf("a linear model took %d steps", e.Iterations)
		}
		squares += math.Pow(floats.Distance(e.Field, truth, 2), 2) / 36 / runs
		scatter += math.Pow(floats.Distance(e.Field, must(e.Realize(t.Context(), 1, seed))[0], 2), 2) / 36 / runs
		mean, std, err := linearize.LastOffset(t.Context(), d, e, seed)
		clock += math.Pow(must(mean-drawn[len(drawn)-1], err)/std, 2) / runs
		if seed == 0 {
			p := must(posterior.New(t.Context(), posterior.Problem{Prior: d.Prior, Jacobian: e.Jacobian, NoiseStd: d.NoiseStd}, posterior.Goal{}, posterior.Options{}))
			predicted = must(p.Score(t.Context())).MeanVariance
		}
	}
	if math.Abs(squares/predicted-1) > 0.1 || math.Abs(scatter/predicted-1) > 0.1 || math.Abs(clock-1) > 0.25 {
		t.Errorf("variance %.4g, squared error %.4g, of realizations %.4g; the clock's is %.3g of its variance", predicted, squares, scatter, clock)
	}
}

func TestFitHasTheOffsetsInItsLikelihood(t *testing.T) {
	d, g, kernel := crosswell(t, 12)
	simulate(t, &d, 1)
	fitted := must(posterior.Fit(t.Context(), d, g, kernel, posterior.FitOptions{Noise: true}))
	_, jacobian, _ := d.Model.Linearize(t.Context(), make([]float64, g.Len()))
	_, shared := shots(nil, 64, 8, [3]float64{8, 3, 10})
	h, spread, covariance := operatortest.Entries(jacobian), mat.NewDense(g.Len(), 64, nil), mat.NewSymDense(64, nil)
	must(prior.Stationary(t.Context(), g, fitted.Kernel)).Apply(spread, mat.DenseCopyOf(h.T()))
	for i := range 64 {
		for j := range 64 {
			covariance.SetSym(i, j, mat.Dot(h.RowView(i), spread.ColView(j))+shared(i, j))
		}
		covariance.SetSym(i, i, covariance.At(i, i)+0.01*fitted.NoiseScale*fitted.NoiseScale)
	}
	normal, _ := distmv.NewNormal(make([]float64, 64), covariance, nil)
	if want := normal.LogProb(d.Values); math.Abs(fitted.LogLikelihood-want) > 1e-6 || fitted.Kernel.Variance > 3 {
		t.Errorf("log likelihood %.9g at a variance of %.3g, want %.9g near 1", fitted.LogLikelihood, fitted.Kernel.Variance, want)
	}
}
