package hmatrix

import "github.com/oed/oed/internal/num/simd"

func distances(dst []float64, from *Point, to []Point) {
	if n := len(to) / 4 * 4; n > 0 && simd.Best() >= simd.AVX2 {
		distancesAVX2(dst[:n], from, to)
		dst, to = dst[n:], to[n:]
	}
	distancesPlain(dst, from, to)
}
