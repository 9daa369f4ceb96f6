package posterior_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// Two unknowns of variance 1 and 4, of which only the sum is measured. That
// leaves 1 − 1/6 and 4 − 16/6.
func ExampleNew() {
	ctx := context.Background()
	covariance, err := prior.Independent([]float64{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	jacobian := physics.Matrix(mat.NewDense(1, 2, []float64{1, 1}))
	problem := posterior.Problem{Prior: prior.Prior{Covariance: covariance}, Jacobian: jacobian, NoiseStd: []float64{1}}
	after, err := posterior.New(ctx, problem, posterior.Goal{}, posterior.Options{})
	if err != nil {
		log.Fatal(err)
	}
	score, err := after.Score(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("variances %.3f, A %.3f\n", score.Variance, score.Criteria.A)
	// Output: variances [0.833 1.333], A 1.083
}

// A measured sum of 3 is shared among the unknowns and the noise as their variances are.
func ExampleInvert() {
	covariance, err := prior.Independent([]float64{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	sum := physics.Linear(physics.Matrix(mat.NewDense(1, 2, []float64{1, 1})))
	data := posterior.Data{Prior: prior.Prior{Covariance: covariance}, Model: sum, Values: []float64{3}, NoiseStd: []float64{1}}
	estimate, err := posterior.Invert(context.Background(), data, posterior.InvertOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("estimate %.2f, misfit %.2f\n", estimate.Field, estimate.MisfitRMS)
	// Output: estimate [0.50 2.00], misfit 0.50
}
