package dense

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/sys/pages"
)

// Matrix views row-major storage: entry (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix.
func New(rows, cols int) Matrix { return Shape(rows, cols, pages.Make[float64](rows*cols)) }

// Shape views the start of data as a matrix.
func Shape(rows, cols int, data []float64) Matrix {
	return Matrix{rows, cols, cols, data[:rows*cols]}
}

// Column views v as a matrix of one column.
func Column(v []float64) Matrix { return Shape(len(v), 1, v) }

// Identity returns the n × n identity.
func Identity(n int) Matrix {
	m := New(n, n)
	m.AddDiagonal(1)
	return m
}

// Of views the storage of a gonum matrix.
func Of(m *mat.Dense) Matrix {
	raw := m.RawMatrix()
	return Matrix{raw.Rows, raw.Cols, raw.Stride, raw.Data}
}

// Mat views m as a gonum matrix.
func (m Matrix) Mat() *mat.Dense {
	var d mat.Dense
	raw := d.RawMatrix()
	raw.Rows, raw.Cols, raw.Stride, raw.Data = m.Rows, m.Cols, m.Stride, m.Data
	d.SetRawMatrix(raw)
	return &d
}

// Resize gives m a new shape and unspecified entries, in its old storage if that
// is large enough.
func (m *Matrix) Resize(rows, cols int) {
	if cap(m.Data) < rows*cols {
		m.Data = pages.Make[float64](rows * cols)
	}
	*m = Shape(rows, cols, m.Data)
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set sets entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Row views row i.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// Col returns a copy of column j.
func (m Matrix) Col(j int) []float64 {
	v := make([]float64, m.Rows)
	for i := range v {
		v[i] = m.At(i, j)
	}
	return v
}

// View views rows [i0, i1) and columns [j0, j1).
func (m Matrix) View(i0, i1, j0, j1 int) Matrix {
	if i0 == i1 || j0 == j1 {
		return Matrix{Rows: i1 - i0, Cols: j1 - j0}
	}
	return Matrix{i1 - i0, j1 - j0, m.Stride, m.Data[i0*m.Stride+j0 : (i1-1)*m.Stride+j1]}
}

// RowRange views rows [i0, i1).
func (m Matrix) RowRange(i0, i1 int) Matrix { return m.View(i0, i1, 0, m.Cols) }

// ColRange views columns [j0, j1).
func (m Matrix) ColRange(j0, j1 int) Matrix { return m.View(0, m.Rows, j0, j1) }

// Zero clears m.
func (m Matrix) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// CopyFrom overwrites m with src, which has its shape.
func (m Matrix) CopyFrom(src Matrix) {
	if n := m.Rows * m.Cols; m.Stride == m.Cols && src.Stride == m.Cols {
		copy(m.Data[:n], src.Data[:n])
		return
	}
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a copy with storage of its own.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	c.CopyFrom(m)
	return c
}

// Gather overwrites row i of m with row rows[i] of src.
func (m Matrix) Gather(src Matrix, rows []int) {
	for i, r := range rows {
		copy(m.Row(i), src.Row(r))
	}
}

// AddDiagonal adds v to the diagonal of a square matrix.
func (m Matrix) AddDiagonal(v float64) {
	for i := range m.Rows {
		m.Data[i*m.Stride+i] += v
	}
}

// Trace returns the sum of the diagonal of a square matrix.
func (m Matrix) Trace() float64 {
	sum := 0.0
	for i := range m.Rows {
		sum += m.At(i, i)
	}
	return sum
}

// AddScaled adds alpha·src to m.
func (m Matrix) AddScaled(alpha float64, src Matrix) {
	for i := range m.Rows {
		Axpy(m.Row(i), alpha, src.Row(i))
	}
}

// ScaleRows multiplies row i by scale[i].
func (m Matrix) ScaleRows(scale []float64) {
	for lo := 0; lo < m.Rows; {
		// Adjacent rows of one scale, as a target's weights give, are taken together.
		hi := lo + 1
		for m.Stride == m.Cols && hi < m.Rows && scale[hi] == scale[lo] {
			hi++
		}
		if scale[lo] != 1 {
			Scale(m.Data[lo*m.Stride:(hi-1)*m.Stride+m.Cols], scale[lo])
		}
		lo = hi
	}
}

// ScaleCols multiplies column j by scale[j].
func (m Matrix) ScaleCols(scale []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j, s := range scale {
			row[j] *= s
		}
	}
}
