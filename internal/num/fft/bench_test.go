package fft

import (
	"fmt"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

var benchmarkGrids = [][3]int{{128, 128, 1}, {401, 401, 1}, {512, 512, 1}, {1024, 1024, 1}, {100, 100, 100}}

func gridName(cells [3]int) string { return fmt.Sprintf("%dx%dx%d", cells[0], cells[1], cells[2]) }

func reportPerVector(b *testing.B, width int) {
	b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(b.N*width), "ms/vector")
}

func benchmarkProduct(cells [3]int, level simd.Level, width int) func(*testing.B) {
	return func(b *testing.B) {
		m := build(b, testStencil(cells, false), level)
		benchmarkApply(m.Len(), width, m.Apply)(b)
	}
}

func benchmarkApply(cells, width int, apply func(dst, x dense.Matrix)) func(*testing.B) {
	return func(b *testing.B) {
		x, dst := dense.New(cells, width), dense.New(cells, width)
		copy(x.Data, noise(len(x.Data)))
		apply(dst, x)
		for b.Loop() {
			apply(dst, x)
		}
		reportPerVector(b, width)
	}
}

// BenchmarkProduct sets each instruction set beside gonum's transform. Run it
// with -cpu 1 for the time on one core.
func BenchmarkProduct(b *testing.B) {
	for _, cells := range benchmarkGrids {
		if cells[2] == 1 {
			b.Run(gridName(cells)+"/gonum", benchmarkGonum(cells[0]))
		}
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprintf("%s/%v", gridName(cells), level), benchmarkProduct(cells, level, 16))
		}
	}
}

func BenchmarkSingle(b *testing.B) {
	for _, cells := range benchmarkGrids {
		m := build(b, testStencil(cells, false), simd.Best())
		if m.Single() == nil {
			b.Skip("this processor has no kernels in single precision")
		}
		b.Run(gridName(cells)+"/double", benchmarkApply(m.Len(), 16, m.Apply))
		b.Run(gridName(cells)+"/single", benchmarkApply(m.Len(), 16, m.Single().Apply))
	}
}

func BenchmarkWidth(b *testing.B) {
	for _, cells := range benchmarkGrids {
		for _, width := range []int{1, 4, 8, 16} {
			b.Run(fmt.Sprintf("%s/%d", gridName(cells), width), benchmarkProduct(cells, simd.Best(), width))
		}
	}
}

func BenchmarkSetUp(b *testing.B) {
	for _, cells := range benchmarkGrids {
		b.Run(gridName(cells), func(b *testing.B) {
			for b.Loop() {
				build(b, Stencil{Cells: cells, Row: func(dst []float64, _, _ int) { dst[0] = 1 }}, simd.Best())
			}
		})
	}
}

// benchmarkGonum does the work of a product on a square grid, with two vectors in
// each complex transform and the rows of zeros skipped.
func benchmarkGonum(n int) func(*testing.B) {
	return func(b *testing.B) {
		size := 1 << bits.Len(uint(2*n-1))
		f := fourier.NewCmplxFFT(size)
		x, gains := noise(2*n*n), noise(size*size)
		space, line := make([]complex128, n*size), make([]complex128, size)
		for b.Loop() {
			for y := range n {
				clear(line)
				for i := range n {
					line[i] = complex(x[2*(y*n+i)], x[2*(y*n+i)+1])
				}
				f.Coefficients(space[y*size:][:size], line)
			}
			for k := range size {
				clear(line)
				for y := range n {
					line[y] = space[y*size+k]
				}
				f.Coefficients(line, line)
				for y, gain := range gains[k*size:][:size] {
					line[y] = complex(gain*real(line[y]), gain*imag(line[y]))
				}
				f.Sequence(line, line)
				for y := range n {
					space[y*size+k] = line[y]
				}
			}
			for y := range n {
				f.Sequence(line, space[y*size:][:size])
			}
		}
		reportPerVector(b, 2)
	}
}
