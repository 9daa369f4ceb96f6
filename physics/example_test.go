package physics_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

func ExampleRays() {
	grid, err := prior.NewGrid([]float64{0, 0}, []float64{40, 30}, []int{16, 12})
	if err != nil {
		log.Fatal(err)
	}
	survey := physics.Survey{Sources: []prior.Point{{0, 0}}, Receivers: []prior.Point{{40, 0}, {40, 30}}}
	survey.Pairs = physics.PairRule{}.Pairs(grid.Dim(), survey.Sources, survey.Receivers)
	rays, err := physics.Rays(grid, survey)
	if err != nil {
		log.Fatal(err)
	}
	slowness := slices.Repeat([]float64{1.0 / 2000}, grid.Len())
	times, _, err := rays.Linearize(context.Background(), slowness)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f s\n", times)
	// Output: [0.020 0.025] s
}

// attenuation is a user's own physics: the light left below each of some layers.
type attenuation struct{}

func (attenuation) Linearize(_ context.Context, absorbance []float64) ([]float64, prior.Operator, error) {
	n := len(absorbance)
	light, jacobian := make([]float64, n), mat.NewDense(n, n, nil)
	total := 0.0
	for i, a := range absorbance {
		total += a
		light[i] = math.Exp(-total)
		for above := range i + 1 {
			jacobian.Set(i, above, -light[i])
		}
	}
	return light, physics.Matrix(jacobian), nil
}

func ExampleCheck() {
	fmt.Println(physics.Check(context.Background(), attenuation{}, []float64{0.2, 0.5, 0.1}, 1))
	// Output: <nil>
}
