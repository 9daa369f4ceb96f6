package surrogate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// neighbours draws a base and moves of every kind from it, which share drops and added rows.
func neighbours(rng *rand.Rand, pool, size int) (base []int, moves []surrogate.Move) {
	order := rng.Perm(pool)
	base, rest := order[:size], order[size:]
	for _, drop := range [][]int{nil, base[:min(1, size)], base[size/2:], base} {
		for _, add := range [][]int{nil, rest[:4], rest[4:5], {rest[6], rest[2], rest[7]}} {
			moves = append(moves, surrogate.Move{Drop: drop, Add: add})
		}
	}
	return base, moves
}

func rowsAfter(base []int, m surrogate.Move) []int {
	return append(slices.DeleteFunc(slices.Clone(base), func(r int) bool { return slices.Contains(m.Drop, r) }), m.Add...)
}

// direct builds a subset's posterior by the engine.
func direct(t *testing.T, c reference.Case, rows []int) *posterior.Posterior {
	problem := posterior.Problem{Prior: c.Prior}
	if len(rows) > 0 {
		problem = c.Rows(rows).Problem
	}
	return must(posterior.New(t.Context(), problem, c.Goal, posterior.Options{Exact: true}))
}

func drawCase(seed uint64) (reference.Case, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 3))
	return reference.New(reference.Shape{
		Cells: 20 + rng.IntN(20), Measurements: 110, Drift: int(seed % 4),
		Length: 0.15, Noise: 0.1, Target: rng.IntN(2) == 0, Predictions: rng.IntN(3),
	}, rng), rng
}

func TestScorerEqualsDirectScoring(t *testing.T) {
	for seed := range uint64(8) {
		c, rng := drawCase(seed)
		// The modes of so small a pool miss nothing, so both kinds of model are exact.
		model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{MaxExact: int(seed / 4)}))
		if model.Exact() != (seed < 4) {
			t.Fatalf("seed %d: exact is %v", seed, model.Exact())
		}
		var scorers []*surrogate.Scorer
		for _, criterion := range reference.All() {
			scorers = append(scorers, must(model.Scorer(t.Context(), criterion)))
		}
		for _, size := range []int{9, 0, 2, 100} {
			base, moves := neighbours(rng, 110, size)
			var values [][]posterior.Value
			for _, s := range scorers {
				// The base alone takes a path of its own, and the last call meets rows that are bordered already.
				values = append(values, slices.Concat(s.Score(base, moves[:1]), s.Score(base, moves[1:2]), s.Score(base, moves[2:])))
			}
			for i, move := range moves {
				p := direct(t, c, rowsAfter(base, move))
				for _, criterion := range reference.All() {
					got, want := values[criterion][i], must(p.Value(t.Context(), criterion))
					if got.MissingDrift != want.MissingDrift || !reference.Near(criterion, got.Criterion, want.Criterion, 1e-7) {
						t.Errorf("seed %d, base of %d, move %d: %v = %+v, want %+v", seed, size, i, criterion, got, want)
					}
				}
			}
		}
	}
}

func TestCriteriaEqualDenseInversion(t *testing.T) {
	for seed := range uint64(8) {
		c, rng := drawCase(seed)
		model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{MaxExact: int(seed / 6)}))
		base, moves := neighbours(rng, 110, 12)
		for i, got := range must(model.Criteria(t.Context(), base, moves)) {
			rows := rowsAfter(base, moves[i])
			if len(rows) < int(seed%4) {
				if !math.IsInf(got.A, 1) || !math.IsInf(got.E, 1) {
					t.Errorf("seed %d: %d measurements score %+v", seed, len(rows), got)
				}
				continue
			}
			if len(rows) == 0 {
				continue
			}
			want := c.Rows(rows).Criteria()
			for _, criterion := range reference.All() {
				if !reference.Near(criterion, got.Of(criterion), want.Of(criterion), 1e-6) {
					t.Errorf("seed %d, move %d: %v = %.10g, want %.10g", seed, i, criterion, got.Of(criterion), want.Of(criterion))
				}
			}
		}
	}
}

// Many additions start from the base's worst direction. On a symmetric line that
// may stay an eigenvector while another overtakes it.
func TestCriteriaOfManyAdditions(t *testing.T) {
	for _, base := range [][]int{nil, {20}, {5, 35}, {3, 11, 30}} {
		c := reference.New(reference.Shape{Cells: 41, Measurements: 41, Length: 0.3, Noise: 1}, rand.New(rand.NewPCG(1, 1)))
		c.H.Zero()
		var moves []surrogate.Move
		for i := range 41 {
			c.H.Set(i, i, 1)
			if c.NoiseStd[i] = 0.05; !slices.Contains(base, i) {
				moves = append(moves, surrogate.Move{Add: []int{i}})
			}
		}
		model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{}))
		for i, got := range must(model.Criteria(t.Context(), base, moves)) {
			if want := c.Rows(rowsAfter(base, moves[i])).Criteria().E; !reference.Near(posterior.E, got.E, want, 1e-6) {
				t.Errorf("base %v and row %v: E = %.10g, want %.10g", base, moves[i].Add, got.E, want)
			}
		}
	}
}

func TestBestIsTheLeastScore(t *testing.T) {
	for seed := range uint64(12) {
		c, rng := drawCase(seed)
		model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{}))
		order := rng.Perm(110)
		base, moves := order[:10], []surrogate.Move(nil)
		for i := range 4 {
			for j := 10; j < 70; j += 2 {
				moves = append(moves, surrogate.Move{Drop: base[2*i : 2*i+2], Add: order[j : j+2]})
			}
		}
		for _, criterion := range reference.All() {
			s := must(model.Scorer(t.Context(), criterion))
			values := s.Score(base, moves)
			least := slices.MinFunc(values, func(a, b posterior.Value) int { return int(math.Copysign(1, a.Criterion-b.Criterion)) })
			i, v := s.Best(base, moves, s.Score(base, []surrogate.Move{{}})[0])
			if i < 0 || v != values[i] || v.Criterion != least.Criterion {
				t.Errorf("seed %d, %v: the best is move %d at %+v, and the least score %+v", seed, criterion, i, v, least)
			}
			if i, _ := s.Best(base, moves, least); i != -1 {
				t.Errorf("seed %d, %v: move %d beats the least score", seed, criterion, i)
			}
		}
	}
}

func TestReducedModelsStayClose(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	c := reference.New(reference.Shape{Cells: 400, Measurements: 500, Drift: 2, Length: 0.02, Noise: 0.05}, rng)
	model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{MaxExact: 1}))
	typical, other := rng.Perm(500)[:120], rng.Perm(500)[:120]
	p := direct(t, c, other)
	for _, criterion := range reference.All() {
		got := must(model.Scorer(t.Context(), criterion, typical...)).Score(other, []surrogate.Move{{}})[0].Criterion
		if want := must(p.Value(t.Context(), criterion)).Criterion; math.Abs(got-want) > 0.01*math.Abs(want) {
			t.Errorf("%v = %g, want %g", criterion, got, want)
		}
	}
}
