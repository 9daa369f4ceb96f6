package effort

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
)

// A Pace is how many times as long a core takes as the one that the rates of this
// package come from. Vector instructions make up to a tenfold difference to the
// kernels, and none to other code.
type Pace struct{ Kernels, Plain float64 }

// The seconds of each trial on that core.
const (
	kernelsTrial = 145e-6
	plainTrial   = 100e-6
)

// Measure times two small trials, once in a process and for some 20 ms.
var Measure = sync.OnceValue(func() Pace {
	return Pace{Kernels: quickest(multiplying()) / kernelsTrial, Plain: quickest(sorting()) / plainTrial}
})

// quickest returns the least seconds that a trial takes, which is short enough to escape
// other programs. A clock that ticks coarsely makes it run the trial more often between looks.
func quickest(trial func()) float64 {
	const tries = 50
	least := math.Inf(1)
	for try, repeats := 0, 1; try < tries; {
		start := time.Now()
		for range repeats {
			trial()
		}
		if took := time.Since(start).Seconds(); took > 0 {
			least, try = min(least, took/float64(repeats)), try+repeats
		} else {
			repeats *= 2
		}
	}
	return least
}

// multiplying returns products with Γ and with a matrix, so small that they take one core.
func multiplying() func() {
	const side, width = 32, 16
	matrix, _ := fft.New(context.Background(), fft.Stencil{Cells: [3]int{side, side, 1}, Row: func(dst []float64, y, _ int) {
		for x := range dst {
			dst[x] = 1 / float64(1+x*x+y*y)
		}
	}}) // only the end of its context could fail it
	dst, x := dense.New(side*side, width), dense.New(side*side, width)
	a, c := dense.New(2*side, 2*side), dense.New(2*side, 2*side)
	return func() {
		matrix.Apply(dst, x)
		for range 4 {
			dense.Gemm(dense.N, dense.N, 1, a, a, 0, c)
		}
	}
}

func sorting() func() {
	values := make([]float64, 2000)
	return func() {
		for i := range values {
			values[i] = math.Sin(float64(i * i))
		}
		slices.Sort(values)
	}
}

// mixed is the pace of code that is part kernels, and part not.
func (p Pace) mixed() float64 { return math.Sqrt(p.Kernels * p.Plain) }
