package prior_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/prior"
)

// A product with a unit vector gives the covariances with one cell.
func ExampleStationary() {
	grid, err := prior.NewGrid(nil, []float64{70, 40}, []int{70, 40})
	if err != nil {
		log.Fatal(err)
	}
	kernel := prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{20, 5}}
	covariance, err := prior.Stationary(context.Background(), grid, kernel)
	if err != nil {
		log.Fatal(err)
	}
	column := mat.NewDense(grid.Len(), 1, nil)
	column.Set(0, 0, 1)
	covariance.Apply(column, column)
	fmt.Printf("10 m along: %.3f\n10 m across: %.3f\n", column.At(10, 0), column.At(10*70, 0))
	fmt.Printf("5%% at %.0f m\n", kernel.Range(0.05))
	// Output:
	// 10 m along: 0.607
	// 10 m across: 0.135
	// 5% at [60 15] m
}
