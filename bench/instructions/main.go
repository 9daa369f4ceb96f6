// Command instructions runs some products between marks, so that count.py can count
// their instructions in an emulator's trace. It prints their names in order.
package main

import (
	"context"
	"log"
	"math"
	"runtime"
	"runtime/debug"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/num/sparse"
)

// mark has a name to find in the trace, and a single instruction.
//
//go:noinline
func mark() {}

// measure runs work once to fill its pools, and then between two marks.
func measure(name string, work func()) {
	log.Println(name)
	work()
	mark()
	work()
	mark()
}

func main() {
	runtime.GOMAXPROCS(1)
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	log.SetFlags(0)

	a, b, c := dense.New(48, 96), dense.New(96, 48), dense.New(48, 48)
	measure("Dense product, 48 × 96 × 48", func() { dense.Gemm(dense.N, dense.N, 1, a, b, 0, c) })
	measure("Dense product, 20 × 96 × 20, second factor transposed", func() {
		dense.Gemm(dense.N, dense.T, 1, a.RowRange(0, 20), a.RowRange(20, 40), 0, c.View(0, 20, 0, 20))
	})

	const side, vectors = 32, 16
	covariance, err := fft.New(context.Background(), fft.Stencil{Cells: [3]int{side, side, 1}, Row: func(dst []float64, y, _ int) {
		for x := range dst {
			dst[x] = math.Exp(-float64(x + y))
		}
	}})
	if err != nil {
		log.Fatal(err)
	}
	field, smooth := dense.New(side*side, vectors), dense.New(side*side, vectors)
	measure("Covariance by FFT, 32 × 32 cells, 16 vectors", func() { covariance.Apply(smooth, field) })

	const rays, length = 200, 50
	var rows, cols []int32
	for i := range int32(rays * length) {
		rows, cols = append(rows, i/length), append(cols, i*19%(side*side))
	}
	jacobian := sparse.FromTriplets(rays, side*side, rows, cols, ones(len(rows)))
	x, y := field.Mat(), mat.NewDense(rays, vectors, nil)
	measure("Sparse product, 10,000 entries, 16 vectors", func() { jacobian.Apply(y, x) })
	measure("Its transpose", func() { jacobian.ApplyTranspose(x, y) })
}

func ones(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = 1
	}
	return values
}
