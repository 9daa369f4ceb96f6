package operator

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/prior"
)

// Mean returns (A + B)/2 for two operators of one shape.
func Mean(a, b prior.Operator) prior.Operator { return &mean{a, b} }

type mean struct{ a, b prior.Operator }

func (m *mean) Dims() (rows, cols int) { return m.a.Dims() }

func (m *mean) Apply(dst, x *mat.Dense) { average(dst, x, m.a.Apply, m.b.Apply) }

func (m *mean) ApplyTranspose(dst, y *mat.Dense) {
	average(dst, y, m.a.ApplyTranspose, m.b.ApplyTranspose)
}

func (m *mean) Rows(rows []int) prior.Operator { return &mean{Rows(m.a, rows), Rows(m.b, rows)} }

func average(dst, x *mat.Dense, first, second func(dst, x *mat.Dense)) {
	block := Borrow(dst.Dims())
	defer Return(block)
	other := block.Mat()
	first(dst, x)
	second(other, x)
	dst.Add(dst, other)
	dst.Scale(0.5, dst)
}
