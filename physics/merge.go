package physics

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

// Merge adds up the columns that have one owner, for operator.Merge. An entry is
// −rate·Σ slope·Δφ_s·Δφ_r over the faces of the owner's cells, so all take about as
// long as a few products.
func (s *sensitivity) Merge(ctx context.Context, owners []int32, cols int, bytes float64) (prior.Operator, error) {
	const ownersInTask = 32
	if 8*float64(len(s.pairs))*float64(cols) > bytes {
		return nil, nil
	}
	first, cells := cellsByOwner(owners, cols)
	merged := dense.New(len(s.pairs), cols)
	err := par.For(ctx, (cols+ownersInTask-1)/ownersInTask, func(task int) error {
		lo, hi := task*ownersInTask, min((task+1)*ownersInTask, cols)
		var (
			spans  []span
			starts = []int{0}
			drops  [2]dense.Matrix
			table  dense.Matrix
		)
		for owner := lo; owner < hi; owner++ {
			spans = s.flow.addSpans(spans, cells[first[owner]:first[owner+1]], owners)
			starts = append(starts, len(spans))
		}
		columns, partners := dense.New(hi-lo, len(s.pairs)), []int(nil)
		for _, p := range s.patches {
			if s.flow.dropsOver(&drops[0], p.leads, spans); !slices.Equal(partners, p.partners) {
				partners = p.partners
				s.flow.dropsOver(&drops[1], partners, spans)
			}
			table.Resize(len(p.leads), len(p.partners))
			for k := range hi - lo {
				dense.Gemm(dense.N, dense.T, 1, drops[0].ColRange(starts[k], starts[k+1]), drops[1].ColRange(starts[k], starts[k+1]), 0, table)
				column := columns.Row(k)
				for _, m := range p.members {
					column[m.row] = -s.rates[m.row] * table.At(int(m.lead), int(m.partner))
				}
			}
		}
		merged.ColRange(lo, hi).TransposeFrom(columns)
		return nil
	})
	return operator.Stored(merged), err
}

// cellsByOwner lists the cells of owner k from first[k] to first[k+1].
func cellsByOwner(owners []int32, count int) (first []int, cells []int32) {
	first, cells = make([]int, count+1), make([]int32, len(owners))
	for _, owner := range owners {
		first[owner+1]++
	}
	for k := range count {
		first[k+1] += first[k]
	}
	next := slices.Clone(first)
	for cell, owner := range owners {
		cells[next[owner]] = int32(cell)
		next[owner]++
	}
	return first, cells
}

// A span is a face between two cells, which count from the margin of a layer.
type span struct {
	from, to int32
	weight   float64 // the root of its slope
}

// addSpans appends the faces of one owner's cells. A face between two of them comes
// once, with both slopes. The boundary leads to the margin, where the drawdown is 0.
func (f *flow) addSpans(spans []span, cells, owners []int32) []span {
	sides, margin := len(f.shifts)-1, int32(f.drawdown.margin)
	for _, cell := range cells {
		for side, shift := range f.shifts {
			slope, next := f.slopes.data[f.slopes.start(side)+int(cell)], cell+int32(shift)
			switch {
			case slope == 0:
				continue
			case side == sides:
				next = -margin
			case owners[next] != owners[cell]:
			case shift < 0 && f.slopes.of(side ^ 1)[next] != 0:
				continue
			default:
				slope += f.slopes.of(side ^ 1)[next]
			}
			spans = append(spans, span{cell + margin, next + margin, math.Sqrt(slope)})
		}
	}
	return spans
}

// dropsOver gives dst a row for each site, with its weighted drop over each span.
func (f *flow) dropsOver(dst *dense.Matrix, sites []int, spans []span) {
	dst.Resize(len(sites), len(spans))
	// The reads wait on memory, so four sites wait together. The last ones may repeat.
	of := func(i int) (row, drawdown []float64) {
		i = min(i, len(sites)-1)
		return dst.Row(i), f.drawdown.data[sites[i]*f.drawdown.stride:][:f.drawdown.stride]
	}
	for i := 0; i < len(sites); i += 4 {
		row0, from0 := of(i)
		row1, from1 := of(i + 1)
		row2, from2 := of(i + 2)
		row3, from3 := of(i + 3)
		row0, row1, row2, row3 = row0[:len(spans)], row1[:len(spans)], row2[:len(spans)], row3[:len(spans)]
		from1, from2, from3 = from1[:len(from0)], from2[:len(from0)], from3[:len(from0)]
		for k, l := range spans {
			row0[k], row1[k] = l.weight*(from0[l.from]-from0[l.to]), l.weight*(from1[l.from]-from1[l.to])
			row2[k], row3[k] = l.weight*(from2[l.from]-from2[l.to]), l.weight*(from3[l.from]-from3[l.to])
		}
	}
}

// Merge adds up the columns that have one owner, for operator.Merge.
func (f *folded) Merge(ctx context.Context, owners []int32, cols int, bytes float64) (prior.Operator, error) {
	return operator.Merge(ctx, f.whole, operator.Pick(owners, f.owners), cols, bytes)
}
