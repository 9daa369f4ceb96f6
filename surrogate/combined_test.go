package surrogate_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// differences returns a case of so many measurements, each of which is a − b − c + d
// of the rows of the given one: with a dense Jacobian, and as a combination.
func differences(c reference.Case, count int, rng *rand.Rand) (reference.Case, posterior.Problem) {
	basis := c.Jacobian.(reference.Operator)
	order, _ := basis.Dims()
	weights, noise := mat.NewDense(count, order, nil), make([]float64, count)
	var (
		rows, cols []int32
		values     []float64
	)
	for i := range count {
		for n, j := range rng.Perm(order - 1)[:4] { // the last row is never used
			sign := [...]float64{1, -1, -1, 1}[n]
			rows, cols, values = append(rows, int32(i)), append(cols, int32(j)), append(values, sign)
			weights.Set(i, j, sign)
		}
		noise[i] = c.NoiseStd[0] * (1 + 30*rng.Float64())
	}
	var product mat.Dense
	product.Mul(weights, basis.Dense)
	c.H, c.Jacobian, c.NoiseStd = &product, reference.Operator{Dense: &product}, noise
	combined := c.Problem
	combined.Jacobian = operator.Combine(basis, sparse.FromTriplets(count, order, rows, cols, values))
	return c, combined
}

func TestCombinedRowsAreExactBeyondTheLimitOfWholeMatrices(t *testing.T) {
	for seed := range uint64(3) {
		c, rng := drawCase(seed)
		c, pool := differences(c.Rows(gram.Range(0, 80)), 400, rng)
		model := must(surrogate.New(t.Context(), pool, c.Goal, surrogate.Options{MaxExact: 80}))
		if !model.Exact() {
			t.Fatal("the model is not exact")
		}
		for _, size := range []int{12, 390} {
			base, moves := neighbours(rng, 400, size)
			moves = moves[:7]
			all := must(model.Criteria(t.Context(), base, moves))
			for _, criterion := range reference.All() {
				values := must(model.Scorer(t.Context(), criterion)).Score(base, moves)
				for i, move := range moves {
					want := c.Rows(rowsAfter(base, move)).Criteria().Of(criterion)
					if !reference.Near(criterion, values[i].Criterion, want, 1e-7) || !reference.Near(criterion, all[i].Of(criterion), want, 1e-5) {
						t.Errorf("seed %d, base of %d, move %d: %v = %g and %g, want %g", seed, size, i, criterion, values[i].Criterion, all[i].Of(criterion), want)
					}
				}
			}
		}
		score := must(must(posterior.New(t.Context(), pool, c.Goal, posterior.Options{})).Score(t.Context()))
		if score.Measurements != 400 || !reference.Near(posterior.D, score.Criteria.D, c.Criteria().D, 1e-8) {
			t.Errorf("seed %d: %d measurements give D = %g, want 400 and %g", seed, score.Measurements, score.Criteria.D, c.Criteria().D)
		}
	}
}
