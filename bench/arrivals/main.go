// Arrivals computes the times and the Jacobian of a refraction line whose velocity
// rises linearly with depth, and prints the times as JSON, shot by shot. The
// benchmark "refraction" sets it beside scikit-fmm, on the same line.
package main

import (
	"context"
	"encoding/json"
	"log"
	"math"
	"os"

	"github.com/oed/oed/internal/num/eikonal"
	"github.com/oed/oed/prior"
)

// A line is read from the first argument. Its sites lie on the surface.
type line struct {
	Size               []float64
	Cells              []int
	Velocity, Gradient float64
	Shots, Geophones   []float64
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: arrivals LINE, as bench/refraction.py writes it")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(argument string) error {
	var l line
	if err := json.Unmarshal([]byte(argument), &l); err != nil {
		return err
	}
	grid, err := prior.NewGrid(nil, l.Size, l.Cells)
	if err != nil {
		return err
	}
	field := make([]float64, grid.Len())
	for i := range field {
		field[i] = math.Log(l.Velocity + l.Gradient*grid.At(i)[1])
	}
	var pairs [][2]prior.Point
	for _, shot := range l.Shots {
		for _, geophone := range l.Geophones {
			pairs = append(pairs, [2]prior.Point{{shot}, {geophone}})
		}
	}
	model, err := eikonal.New(grid, nil, pairs)
	if err != nil {
		return err
	}
	times, _, err := model.Linearize(context.Background(), field)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(map[string][]float64{"times": times}) //nolint:forbidigo // A program of its own.
}
