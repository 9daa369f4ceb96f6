//go:build !amd64

package hmatrix

func distances(dst []float64, from *Point, to []Point) { distancesPlain(dst, from, to) }
