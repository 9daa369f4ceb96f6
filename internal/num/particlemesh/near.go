package particlemesh

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

const (
	bandRows   = 1024
	entryBytes = 12
)

// A band is bandRows rows of S, in compressed form.
type band struct {
	ends  []int // of each row's entries
	index []int32
	value []float64
}

// neighbours appends the points within a squared distance of point i, ascending.
func (m *mesh) neighbours(found []int32, i int, limit float64) []int32 {
	p, reach := &m.points[i], math.Sqrt(limit)
	var lo, hi [3]int
	for axis := range m.axes {
		lo[axis], hi[axis] = int(max(p[axis]-reach, 0)/m.step), min(int((p[axis]+reach)/m.step), m.nodes[axis]-1)
	}
	for z := lo[2]; z <= hi[2]; z++ {
		for y := lo[1]; y <= hi[1]; y++ {
			row := (z*m.nodes[1] + y) * m.nodes[0]
			for j := m.first[row+lo[0]]; j < m.first[row+hi[0]+1]; j++ {
				if squaredDistance(p, &m.points[j]) < limit {
					found = append(found, j)
				}
			}
		}
	}
	return found
}

// likelyNeighbours estimates the entries of S for each point.
func (m *mesh) likelyNeighbours(s *softened) float64 {
	const tried = 512
	var found []int32
	total := 0
	for _, i := range m.sample(tried) {
		found = m.neighbours(found[:0], i, s.limit)
		total += len(found)
	}
	return float64(total) / tried
}

// difference returns S, the kernel less the softened one.
func (m *mesh) difference(ctx context.Context, s *softened) ([]band, error) {
	var lists pages.Shelf[[]int32]
	bands := make([]band, (len(m.points)+bandRows-1)/bandRows)
	return bands, par.For(ctx, len(bands), func(n int) error {
		b, found := &bands[n], lists.Get()
		defer lists.Put(found)
		*found = (*found)[:0]
		for i := n * bandRows; i < min((n+1)*bandRows, len(m.points)); i++ {
			*found = m.neighbours(*found, i, s.limit)
			b.ends = append(b.ends, len(*found))
		}
		b.index, b.value = slices.Clone(*found), make([]float64, len(*found))
		var exact []float64
		start := 0
		for row, end := range b.ends {
			values := b.value[start:end]
			for k, j := range b.index[start:end] {
				values[k] = squaredDistance(&m.points[n*bandRows+row], &m.points[j])
			}
			exact = append(exact[:0], values...)
			s.kernel.Table.Map(exact)
			for k, q := range values {
				values[k] = exact[k] - s.polynomial(q)
			}
			start = end
		}
		return nil
	})
}

// apply sets the band's rows of S·x, where x is no view.
func (b *band) apply(dst, x dense.Matrix) {
	start := 0
	for row, end := range b.ends {
		index, value, sums := b.index[start:end], b.value[start:end], dst.Row(row)
		if start = end; x.Cols == 1 {
			sum := 0.0
			for k, j := range index {
				sum += value[k] * x.Data[j]
			}
			sums[0] = sum
			continue
		}
		clear(sums)
		for k, j := range index {
			dense.Axpy(sums, value[k], x.Row(int(j)))
		}
	}
}
