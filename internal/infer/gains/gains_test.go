package gains

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A fixture is random readings of a random basis, with the dense algebra to check them.
type fixture struct {
	Pool
	prior     prior.Prior
	goal      posterior.Goal
	rows      dense.Matrix // a row for each measurement
	noise     []float64
	criterion posterior.Criterion
	rng       *rand.Rand
}

func newFixture(t *testing.T, number int, c posterior.Criterion) *fixture {
	t.Helper()
	const order, measurements = 9, 14
	f := &fixture{criterion: c, rng: seed.Stream(7, "fixture", number)}
	grid, err := prior.NewGrid(nil, []float64{4, 3}, []int{4, 3})
	if err == nil {
		f.prior.Covariance, err = prior.Stationary(t.Context(), grid, prior.Kernel{Family: prior.Exponential, Variance: 2, Length: []float64{2}})
	}
	if err == nil {
		f.prior.Drift, err = prior.Drift(grid, prior.Trend(number%3))
	}
	if err != nil {
		t.Fatal(err)
	}
	basis := dense.New(order, grid.Len())
	for i := range basis.Data {
		basis.Data[i] = f.rng.NormFloat64()
	}
	if number%2 == 1 {
		f.goal.Weights = []float64{0, 0, 1, 2, 0, 0.5, 1, 1, 0, 0, 0, 3}
	}
	f.rows = dense.New(measurements, grid.Len())
	for i := range measurements {
		var terms Terms
		for k, row := range f.rng.Perm(order + 2)[:4] {
			terms[k] = int32(max(row-2, -1))
		}
		terms.combine(f.rows.Row(i), 1, basis)
		f.Terms, f.noise = append(f.Terms, terms), append(f.noise, 1+5*f.rng.Float64())
	}
	b, err := NewBasis(t.Context(), f.prior, physics.Matrix(basis.Mat()))
	if err != nil {
		t.Fatal(err)
	}
	f.Cases = []Case{NewCase(b, f.noise, 0.25), NewCase(b, f.noise, 0.75)}
	aimer, err := b.NewAimer(f.goal, c)
	if err == nil && criteria.Of(c).Costly {
		_, err = aimer.Lean(t.Context(), f.posterior(t, gram.Range(0, 6)))
	}
	if err == nil {
		f.Pool, err = f.Aimed(t.Context(), []*Aimer{aimer, aimer})
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func (f *fixture) posterior(t *testing.T, rows []int) *posterior.Posterior {
	t.Helper()
	p := posterior.Problem{Prior: f.prior, Jacobian: physics.Rows(physics.Matrix(f.rows.Mat()), rows), NoiseStd: operator.Pick(f.noise, rows)}
	post, err := posterior.New(t.Context(), p, f.goal, posterior.Options{Exact: true})
	if err != nil {
		t.Fatal(err)
	}
	return post
}

// engine returns the criterion by the engine, which shares none of this package's algebra.
func (f *fixture) engine(t *testing.T, rows []int) float64 {
	t.Helper()
	score, err := f.posterior(t, rows).Score(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return score.Criteria.Of(f.criterion)
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-4*max(math.Abs(want), 1)) {
		t.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

func TestChangesGainsAndChainsAgreeWithTheEngine(t *testing.T) {
	for number := range 18 {
		f := newFixture(t, number, posterior.Criterion(number/6))
		made, taken := gram.Range(0, 7), make([]bool, len(f.Terms))
		state, err := f.Given(t.Context(), Once(made...))
		if err != nil {
			t.Fatal(err)
		}
		state.Watch(gram.Range(0, len(f.Terms)))
		for _, row := range made {
			taken[row] = true
		}
		for range delay { // past a flush, and with changes that wait
			out, before := made[0], state.Value()
			in, gain := state.BestSwap(out, taken)
			state.Change(in, 1)
			state.Change(out, -1)
			made, taken[in], taken[out] = append(made[1:], in), true, false
			near(t, "the gain of a swap", gain, before-state.Value())
		}
		state.Change(made[0], -1)
		made, taken[made[0]] = made[1:], false
		want := f.engine(t, made)
		near(t, "the value after many changes", state.Value(), want)
		direct, _ := f.Value(t.Context(), made)
		near(t, "the direct value", direct, want)

		chain, nodes, more := state.NewChain(3), []Terms{{-1, -1, -1, -1}}, f.rng.Perm(len(f.Terms))[:3]
		chain.Focus(append(nodes, operator.Pick(f.Terms, more)...))
		for n, row := range more {
			chain.Push(Link{Row: row, From: n + 1})
		}
		near(t, "the gain of a chain", chain.Gain(), want-f.engine(t, slices.Concat(made, more)))
		all := make([]float64, len(f.Terms))
		watched := slices.Clone(state.Watched())
		state.Gains(all)
		near(t, "a watched gain", watched[more[0]], want-f.engine(t, append(slices.Clone(made), more[0])))
		near(t, "a scanned gain", all[more[0]], watched[more[0]])
	}
}

func TestNoDesignBeatsABound(t *testing.T) {
	const n = 3
	for number := range 2 * criteria.Count {
		f := newFixture(t, number, posterior.Criterion(number/2))
		base, open := gram.Range(0, 4), gram.Range(4, 12)
		least := math.Inf(1)
		for _, picks := range combin.Combinations(len(open), n) {
			least = min(least, f.engine(t, slices.Concat(base, operator.Pick(open, picks))))
		}
		barred := slices.Concat(slices.Repeat([]bool{true}, len(base)), make([]bool, len(open)))
		r := Relaxation{Base: base, Design: open[:n], Barred: barred, Most: func(s []float64) float64 { return SumOfGreatest(s, n) }}
		rough, _ := f.Bound(t.Context(), r, nil)
		r.Steps = 600
		convex, err := f.Bound(t.Context(), r, nil)
		modes, _ := f.ModesBound(t.Context(), base, open, n)
		if err != nil || !(rough < convex && max(convex, modes) <= least+1e-9) {
			t.Errorf("%v: the optimum is %g, and the bounds are %g, then %g, and by modes %g (%v)", f.criterion, least, rough, convex, modes, err)
		}
		if all := f.engine(t, gram.Range(0, 12)); !criteria.Of(f.criterion).Costly && min(convex, modes) < all-1e-2*math.Abs(all) {
			t.Errorf("%v: the bounds %g and %g say less than the %g of all the measurements", f.criterion, convex, modes, all)
		}
	}
}

func TestGreatestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 9), func(v int) float64 { return float64(v) }), 1, 40).Draw(t, "values")
		n := rapid.IntRange(0, len(values)).Draw(t, "n")
		if want, got := floats.Sum(slices.Sorted(slices.Values(values))[len(values)-n:]), SumOfGreatest(values, n); got != want {
			t.Errorf("got %g, want %g", got, want)
		}
	})
}

func TestScoreAgreesWithTheEngine(t *testing.T) {
	for number := range 12 {
		f := newFixture(t, number, posterior.A)
		rows := gram.Range(0, 7+number/6*7) // fewer than the basis has, and more
		got, err := f.Score(t.Context(), f.Cases[0], f.goal, rows, number%4 == 1)
		if err != nil {
			t.Fatal(err)
		}
		for _, f.criterion = range criteria.All[posterior.Criterion]() {
			near(t, fmt.Sprint(f.criterion, " of case ", number), got.Criteria.Of(f.criterion), f.engine(t, rows))
		}
	}
}
