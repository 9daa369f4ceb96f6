package surrogate

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
)

// An arena hands out matrices that all end together, and then reuses their storage.
type arena struct {
	free []float64
	slab []float64 // the latest, of which free is the rest
	used int
}

// matrix returns a matrix with unspecified entries.
func (a *arena) matrix(rows, cols int) dense.Matrix {
	size := (rows*cols + 7) &^ 7 // whole cache lines
	if size > len(a.free) {
		a.slab = pages.Make[float64](max(size, a.used/2))
		a.free = a.slab
	}
	m := dense.Shape(rows, cols, a.free[:size:size])
	a.free, a.used = a.free[size:], a.used+size
	return m
}

// reset ends the matrices, and makes room for as many in one piece.
func (a *arena) reset() {
	if a.used > len(a.slab) {
		a.slab = pages.Make[float64](a.used + a.used/4)
	}
	a.free, a.used = a.slab, 0
}
