package dense

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// besideGonum times an operation of the given multiply-adds on each side, as the
// sub-benchmarks NAME/oed and NAME/gonum. OED_SIMD chooses the kernels.
func besideGonum(b *testing.B, name string, work int, ours, gonums func()) {
	for i, run := range []func(){ours, gonums} {
		b.Run(name+"/"+[]string{"oed", "gonum"}[i], func(b *testing.B) {
			for b.Loop() {
				run()
			}
			b.ReportMetric(2*float64(work)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
		})
	}
}

func benchRandom() *rand.Rand { return rand.New(rand.NewPCG(7, 8)) }

func (t Trans) blas() blas.Transpose {
	if t {
		return blas.Trans
	}
	return blas.NoTrans
}

func (m Matrix) general() blas64.General { return m.Mat().RawMatrix() }

func (m Matrix) symmetric() blas64.Symmetric {
	return blas64.Symmetric{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper}
}

func (m Matrix) triangular(half blas.Uplo) blas64.Triangular {
	return blas64.Triangular{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: half, Diag: blas.NonUnit}
}

func BenchmarkGemm(b *testing.B) {
	for _, s := range []struct {
		ta, tb            Trans
		rows, depth, cols int
	}{
		{N, N, 20, 20, 20}, {N, T, 10, 200, 10}, {N, T, 20, 200, 20},
		{N, N, 200, 200, 800}, {N, T, 200, 200, 800}, {T, N, 200, 200, 800}, {T, T, 200, 200, 800},
		{N, N, 1000, 1000, 1000}, {T, N, 1024, 1024, 1024},
		{T, N, 16, 1000000, 16}, {N, N, 40000, 1000, 16}, {T, N, 1000, 40000, 16},
		{N, T, 16, 160000, 64}, {T, N, 16, 160000, 64}, {N, N, 16, 64, 160000},
	} {
		rng := benchRandom()
		x, y := turned(s.ta, random(rng, s.rows, s.depth)), turned(s.tb, random(rng, s.depth, s.cols))
		c := New(s.rows, s.cols)
		besideGonum(b, fmt.Sprintf("%c%c_%dx%dx%d", s.ta.blas(), s.tb.blas(), s.rows, s.depth, s.cols), s.rows*s.depth*s.cols,
			func() { Gemm(s.ta, s.tb, 1, x, y, 0, c) },
			func() { blas64.Gemm(s.ta.blas(), s.tb.blas(), 1, x.general(), y.general(), 0, c.general()) })
	}
}

func BenchmarkGemv(b *testing.B) {
	for _, n := range []int{200, 3000} {
		a, x, y := random(benchRandom(), n, n), random(benchRandom(), n, 1).Data, make([]float64, n)
		for _, t := range bothWays {
			besideGonum(b, fmt.Sprintf("%c_%d", t.blas(), n), n*n,
				func() { Gemv(t, 1, a, x, 0, y) },
				func() {
					blas64.Gemv(t.blas(), 1, a.general(), blas64.Vector{N: n, Inc: 1, Data: x}, 0, blas64.Vector{N: n, Inc: 1, Data: y})
				})
		}
	}
}

// BenchmarkTriangular includes, on both sides, a copy of the input.
func BenchmarkTriangular(b *testing.B) {
	for _, n := range []int{4, 10, 20, 200, 2000} {
		a, work := positive(benchRandom(), n), New(n, n)
		l := a.Clone()
		if err := Cholesky(l); err != nil {
			b.Fatal(err)
		}
		u, cube := l.Transposed(), n*n*n
		on := func(m Matrix) Matrix {
			copy(work.Data, m.Data)
			return work
		}
		besideGonum(b, fmt.Sprint("Cholesky_", n), cube/6,
			func() { _ = Cholesky(on(a)) }, func() { lapack64.Potrf(on(a).symmetric()) })
		besideGonum(b, fmt.Sprint("SolveLeft_", n), cube/2,
			func() { SolveLeft(N, l, on(a)) },
			func() { blas64.Trsm(blas.Left, blas.NoTrans, 1, l.triangular(blas.Lower), on(a).general()) })
		besideGonum(b, fmt.Sprint("SolveRight_", n), cube/2,
			func() { SolveRight(T, l, on(a)) },
			func() { blas64.Trsm(blas.Right, blas.Trans, 1, l.triangular(blas.Lower), on(a).general()) })
		besideGonum(b, fmt.Sprint("InvertLower_", n), cube/6,
			func() { InvertLower(on(l)) }, func() { lapack64.Trtri(on(l).triangular(blas.Lower)) })
		besideGonum(b, fmt.Sprint("InvertCholesky_", n), cube/3,
			func() { InvertCholesky(on(l)) }, func() { lapack64.Potri(on(u).triangular(blas.Upper)) })
		besideGonum(b, fmt.Sprint("Syrk_", n), cube/2,
			func() { Syrk(N, 1, a, 0, work) }, func() { blas64.Syrk(blas.NoTrans, 1, a.general(), 0, work.symmetric()) })
	}
}

func BenchmarkOrthonormalize(b *testing.B) {
	const rows, cols = 2400, 500
	a := hardColumns(benchRandom(), rows, cols)["decaying"]
	tau, space := make([]float64, cols), make([]float64, 64*cols)
	besideGonum(b, "2400x500", 2*rows*cols*cols,
		func() { Orthonormalize(a.Clone(), 0) },
		func() {
			q := a.Clone().general()
			lapack64.Geqrf(q, tau, space, len(space))
			lapack64.Orgqr(q, tau, space, len(space))
		})
}

// BenchmarkEigen counts the work of the reduction, and of transforming back.
func BenchmarkEigen(b *testing.B) {
	for _, n := range []int{20, 100, 400, 1000} {
		a, values, space := positive(benchRandom(), n), make([]float64, n), make([]float64, 66*n)
		besideGonum(b, fmt.Sprint("SymEigen_", n), 5*n*n*n/3,
			func() { _, _, _ = SymEigen(a.Clone()) },
			func() { lapack64.Syev(lapack.EVCompute, a.Clone().symmetric(), values, space, len(space)) })
		besideGonum(b, fmt.Sprint("SymValues_", n), 2*n*n*n/3,
			func() { _, _ = SymValues(a.Clone()) },
			func() { lapack64.Syev(lapack.EVNone, a.Clone().symmetric(), values, space, len(space)) })
	}
}
