package sparse

import (
	"fmt"

	"github.com/oed/oed/internal/simd"
)

// Run is the number of values that SumProducts takes at a time.
const Run = 64

// Terms are vectors that lie in one array: term i starts at Data[At[i]].
type Terms struct {
	Data []float64
	At   []int
}

// SumProducts overwrites dst with the sum over i of the elementwise product of
// term i of a and term i of b. That is a banded matrix times a vector, where a holds
// the diagonals and b the vector's shifts. The length of dst is a multiple of Run.
func SumProducts(dst []float64, a, b Terms) { products(simd.Best(), dst, a, b, false) }

// AddProducts adds to dst what SumProducts would put there.
func AddProducts(dst []float64, a, b Terms) { products(simd.Best(), dst, a, b, true) }

func products(level simd.Level, dst []float64, a, b Terms, add bool) {
	if len(dst)%Run != 0 || len(a.At) != len(b.At) || len(a.At) == 0 || !a.hold(len(dst)) || !b.hold(len(dst)) {
		panic(fmt.Sprintf("sparse: %d terms in %d values and %d terms in %d values do not give %d products",
			len(a.At), len(a.Data), len(b.At), len(b.Data), len(dst)))
	}
	if len(dst) > 0 {
		productsAt(level, dst, a, b, add)
	}
}

// hold reports whether every term has n values.
func (t Terms) hold(n int) bool {
	for _, at := range t.At {
		if at < 0 || at+n > len(t.Data) {
			return false
		}
	}
	return true
}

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
