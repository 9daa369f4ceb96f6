package operator

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// Sparse is a *sparse.CSR, whose package imports this one.
type Sparse interface {
	prior.Operator
	// Row views the entries of row i.
	Row(i int) (index []int32, value []float64)
	// Rows returns a Sparse of the given rows.
	Rows(rows []int) prior.Operator
}

// A Combination is the operator Weights·Basis: each of its rows combines a few of
// a smaller set. Algebra on any number of them needs only Gram matrices of that set.
type Combination struct {
	Basis   prior.Operator
	Weights Sparse

	used prior.Operator // the rows of Basis that products need
	at   []int          // where those stand in Basis; nil if they are all
}

// Combine returns weights·basis. It panics if they do not fit.
func Combine(basis prior.Operator, weights Sparse) *Combination {
	order, _ := basis.Dims()
	rows, cols := weights.Dims()
	if cols != order {
		panic(fmt.Sprintf("oed: weights with %d columns cannot combine %d rows", cols, order))
	}
	c := &Combination{Basis: basis, Weights: weights, used: basis}
	needed, count := make([]bool, order), 0
	for i := 0; i < rows && count < order; i++ {
		index, _ := weights.Row(i)
		for _, j := range index {
			if !needed[j] {
				needed[j], count = true, count+1
			}
		}
	}
	if count > 0 && count < order {
		for j, is := range needed {
			if is {
				c.at = append(c.at, j)
			}
		}
		c.used = Rows(basis, c.at)
	}
	return c
}

// Order returns the number of rows of the basis.
func (c *Combination) Order() int {
	order, _ := c.Basis.Dims()
	return order
}

// Dims returns the numbers of rows and columns.
func (c *Combination) Dims() (rows, cols int) {
	rows, _ = c.Weights.Dims()
	_, cols = c.Basis.Dims()
	return rows, cols
}

// Rows returns the Combination of the given rows, on the same basis. Its products
// take only the rows of the basis that it combines. Fewer rows than a stored basis has
// are stored themselves.
func (c *Combination) Rows(rows []int) prior.Operator {
	weights := c.Weights.Rows(rows).(Sparse)
	basis, stored := c.Basis.(*matrix)
	if !stored || len(rows) == 0 || len(rows) >= c.Order() {
		return Combine(c.Basis, weights)
	}
	entries := dense.New(len(rows), basis.entries.Cols)
	for i := range rows {
		index, value := weights.Row(i)
		for k, j := range index {
			dense.Axpy(entries.Row(i), value[k], basis.entries.Row(int(j)))
		}
	}
	return Stored(entries)
}

// Apply overwrites dst with Weights·Basis·x.
func (c *Combination) Apply(dst, x *mat.Dense) {
	data, _ := Blocks(c, dst, x)
	all := borrow(c.Order(), data.Cols)
	defer blocks.Put(all)
	if c.at == nil {
		c.used.Apply(all.Mat(), x)
	} else {
		some := borrow(len(c.at), data.Cols)
		defer blocks.Put(some)
		c.used.Apply(some.Mat(), x)
		for i, row := range c.at {
			copy(all.Row(row), some.Row(i))
		}
	}
	c.Weights.Apply(dst, all.Mat())
}

// ApplyTranspose overwrites dst with Basisᵀ·Weightsᵀ·y.
func (c *Combination) ApplyTranspose(dst, y *mat.Dense) {
	data, _ := Blocks(c, y, dst)
	all := borrow(c.Order(), data.Cols)
	defer blocks.Put(all)
	c.Weights.ApplyTranspose(all.Mat(), y)
	if c.at == nil {
		c.used.ApplyTranspose(dst, all.Mat())
		return
	}
	some := borrow(len(c.at), data.Cols)
	defer blocks.Put(some)
	some.Gather(*all, c.at)
	c.used.ApplyTranspose(dst, some.Mat())
}

// borrow returns a block of unspecified content, to be put back in blocks.
func borrow(rows, cols int) *dense.Matrix {
	block := blocks.Get().(*dense.Matrix)
	block.Resize(rows, cols)
	return block
}
