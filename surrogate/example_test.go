package surrogate_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

// Of two unknowns of variance 1 and 4, the pool measures the first, the second or
// their sum. The base has the first: what would a change to it bring?
func ExampleScorer_Score() {
	ctx := context.Background()
	covariance, err := prior.Independent([]float64{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	jacobian := physics.Matrix(mat.NewDense(3, 2, []float64{1, 0, 0, 1, 1, 1}))
	pool := posterior.Problem{Prior: prior.Prior{Covariance: covariance}, Jacobian: jacobian, NoiseStd: []float64{1, 1, 1}}
	model, err := surrogate.New(ctx, pool, posterior.Goal{}, surrogate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	scorer, err := model.Scorer(ctx, posterior.A)
	if err != nil {
		log.Fatal(err)
	}
	moves := []surrogate.Move{{}, {Add: []int{1}}, {Drop: []int{0}, Add: []int{2}}}
	for i, value := range scorer.Score([]int{0}, moves) {
		fmt.Printf("drop %v, add %v: mean variance %.3f\n", moves[i].Drop, moves[i].Add, value.Criterion)
	}
	// Output:
	// drop [], add []: mean variance 2.250
	// drop [], add [1]: mean variance 0.650
	// drop [0], add [2]: mean variance 1.083
}
