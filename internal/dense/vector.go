package dense

import "gonum.org/v1/gonum/floats"

// Axpy adds alpha·src to dst.
func Axpy(dst []float64, alpha float64, src []float64) { floats.AddScaled(dst, alpha, src) }
