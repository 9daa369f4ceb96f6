package dense

import "gonum.org/v1/gonum/floats"

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return floats.Dot(x, y) }

// Axpy adds alpha·src to dst.
func Axpy(dst []float64, alpha float64, src []float64) { floats.AddScaled(dst, alpha, src) }

// Scale multiplies v by alpha.
func Scale(v []float64, alpha float64) { floats.Scale(alpha, v) }
