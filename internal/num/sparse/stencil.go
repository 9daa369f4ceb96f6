package sparse

import (
	"fmt"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

// Run is the number of values that SumProducts takes at a time.
const Run = 64

// Terms are vectors that lie in one array: term i starts at Data[At[i]]. Where each
// row of a result has terms of its own, they lie Stride after those of the last.
type Terms struct {
	Data   []float64
	At     []int
	Stride int
}

// SumProducts overwrites each row of dst with the sum over i of the elementwise
// product of its own term i of a, and term i of b, which all rows share. That is a
// banded matrix times a vector, if one holds the diagonals and the other the
// vector's shifts. The number of columns is a multiple of Run.
func SumProducts(dst dense.Matrix, a, b Terms) { products(simd.Best(), dst, &a, &b, false) }

// AddProducts adds to dst what SumProducts would put there.
func AddProducts(dst dense.Matrix, a, b Terms) { products(simd.Best(), dst, &a, &b, true) }

func products(level simd.Level, dst dense.Matrix, a, b *Terms, add bool) {
	last, n := dst.Rows-1, dst.Cols
	if last < 0 || n == 0 {
		return
	}
	if n%Run != 0 || last*dst.Stride+n > len(dst.Data) || len(a.At) != len(b.At) || !a.hold(last*a.Stride+n) || !b.hold(n) {
		panic(fmt.Sprintf("sparse: %d terms in %d values and %d terms in %d values do not give %d×%d products",
			len(a.At), len(a.Data), len(b.At), len(b.Data), dst.Rows, n))
	}
	productsAt(level, dst, a, b, add)
}

// hold reports whether there are terms, and n values from the start of each.
func (t *Terms) hold(n int) bool {
	for _, at := range t.At {
		if at < 0 || at+n > len(t.Data) {
			return false
		}
	}
	return len(t.At) > 0
}

// productsPlain computes one row.
func productsPlain(dst, a []float64, aAt []int, b []float64, bAt []int, add bool) {
	if !add {
		clear(dst)
	}
	for c := 0; c < len(dst); c += 8 {
		d := (*[8]float64)(dst[c:])
		d0, d1, d2, d3, d4, d5, d6, d7 := d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7]
		for i, at := range aAt {
			u, v := (*[8]float64)(a[at+c:]), (*[8]float64)(b[bAt[i]+c:])
			d0, d1, d2, d3 = d0+u[0]*v[0], d1+u[1]*v[1], d2+u[2]*v[2], d3+u[3]*v[3]
			d4, d5, d6, d7 = d4+u[4]*v[4], d5+u[5]*v[5], d6+u[6]*v[6], d7+u[7]*v[7]
		}
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = d0, d1, d2, d3, d4, d5, d6, d7
	}
}
