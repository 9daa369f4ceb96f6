package surrogate

import (
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
)

// combined are the matrices of a pool whose rows each combine a few of a smaller
// basis: with V = diag(scale)·weights, K is V·k·Vᵀ, and B likewise.
type combined struct {
	k, b    dense.Matrix // of the basis
	weights operator.Sparse
	scale   []float64
}

func (combined) restrict(dense.Matrix) {}
func (combined) exact() bool           { return true }

// factorable is the basis's order, to which the engine condenses more rows.
func (c combined) factorable() int { return c.k.Rows }

func (c combined) reader() reader {
	line := make([]float64, c.k.Rows)
	return func(k, b dense.Matrix, rows, cols []int) {
		c.read(k, c.k, rows, cols, line)
		c.read(b, c.b, rows, cols, line)
	}
}

// read sets dst = V[rows]·src·V[cols]ᵀ, a line of V·src at a time. For a few columns
// it finds only the entries of that line which they read.
func (c combined) read(dst, src dense.Matrix, rows, cols []int, line []float64) {
	few := 16*len(cols) < len(line)
	for i, row := range rows[:dst.Rows] {
		index, value := c.weights.Row(row)
		if few {
			c.someOfLine(line, src, index, value, cols)
		} else {
			clear(line)
			for a, j := range index {
				dense.Axpy(line, value[a], src.Row(int(j)))
			}
		}
		to := dst.Row(i)
		for j, col := range cols {
			index, value := c.weights.Row(col)
			sum := 0.0
			for a, at := range index {
				sum += value[a] * line[at]
			}
			to[j] = c.scale[row] * c.scale[col] * sum
		}
	}
}

func (c combined) someOfLine(line []float64, src dense.Matrix, index []int32, value []float64, cols []int) {
	for _, col := range cols {
		wanted, _ := c.weights.Row(col)
		for _, at := range wanted {
			sum := 0.0
			for a, j := range index {
				sum += value[a] * src.At(int(j), int(at))
			}
			line[at] = sum
		}
	}
}
