package sparse

import (
	"context"
	"fmt"
	"slices"
)

// Transposed returns a copy of Aᵀ.
func (a *CSR) Transposed() *CSR {
	count := make([]int, a.cols)
	for i := range a.rows {
		index, _ := a.Row(i)
		for _, col := range index {
			count[col]++
		}
	}
	return scatter(a.rows, count, func(put func(row, col int32, v float64)) {
		for i := range a.rows {
			index, value := a.Row(i)
			for k, col := range index {
				put(col, int32(i), value[k])
			}
		}
	})
}

// Mul returns A·B, by Gustavson's method. The only error is that of ctx.
func Mul(ctx context.Context, a, b *CSR) (*CSR, error) {
	if a.cols != b.rows {
		panic(fmt.Sprintf("sparse: product of %d×%d and %d×%d", a.rows, a.cols, b.rows, b.cols))
	}
	row := accumulator{sum: make([]float64, b.cols), seen: make([]bool, b.cols)}
	room := make([]int, a.rows)
	for i := range room {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row.multiply(a, i, b)
		room[i] = len(row.cols)
	}
	start := offsets(room)
	c := allocate(a.rows, b.cols, start[a.rows])
	for i := range room {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row.multiply(a, i, b)
		slices.Sort(row.cols)
		for k, col := range row.cols {
			c.index[start[i]+k], c.value[start[i]+k] = col, row.sum[col]
		}
		c.finishRow(i, start[i], start[i+1])
	}
	return c, nil
}

// An accumulator holds one sparse row at full length.
type accumulator struct {
	cols []int32 // those that have an entry
	sum  []float64
	seen []bool
}

// multiply makes r row i of A·B.
func (r *accumulator) multiply(a *CSR, i int, b *CSR) {
	for _, col := range r.cols {
		r.sum[col], r.seen[col] = 0, false
	}
	r.cols = r.cols[:0]
	inner, weights := a.Row(i)
	for k, j := range inner {
		index, value := b.Row(int(j))
		for l, col := range index {
			if !r.seen[col] {
				r.cols, r.seen[col] = append(r.cols, col), true
			}
			r.sum[col] += weights[k] * value[l]
		}
	}
}
