package physics

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/prior"
)

// A link is an open face, with the derivative of its conductance by the value of each
// of its two cells. On the boundary the second cell is -1.
type link struct {
	cells  [2]int
	owners [2]int // in the domain
	slopes [2]float64
}

// links lists the faces that cells [lo, hi) have on the boundary or with a later cell.
func (a *aquifer) links(owners []int, lo, hi int) (links []link) {
	for cell := lo; cell < hi; cell++ {
		place := a.cell(cell)
		for side := range Side(2 * a.dim) {
			switch f := a.face(cell, place, side); {
			case f.neighbour > cell:
				links = append(links, link{[2]int{cell, f.neighbour}, [2]int{owners[cell], owners[f.neighbour]},
					[2]float64{f.slope, f.conductance - f.slope}})
			case f.neighbour < 0 && !a.closed[side]:
				links = append(links, link{[2]int{cell, -1}, [2]int{owners[cell], owners[cell]}, [2]float64{f.slope, 0}})
			}
		}
	}
	return links
}

// A curve is the rows of a history that two sites give, whichever is pumped.
type curve struct {
	sites   [2]int
	rows    []int
	weights dense.Matrix // a row for each of its rows
}

func (h *history) curves() (curves []curve) {
	numbers := map[[2]int]int{}
	for row, pair := range h.pairs {
		sites := [2]int{min(pair[0], pair[1]), max(pair[0], pair[1])}
		if _, known := numbers[sites]; !known {
			numbers[sites], curves = len(curves), append(curves, curve{sites: sites})
		}
		curves[numbers[sites]].rows = append(curves[numbers[sites]].rows, row)
	}
	for i, c := range curves {
		curves[i].weights = dense.New(len(c.rows), h.weights.Cols)
		curves[i].weights.Gather(h.weights, c.rows)
	}
	return curves
}

// tabulate forms the entries, from the drops of the transforms across a few hundred
// faces at a time.
func (h *history) tabulate(ctx context.Context) (prior.Operator, error) {
	const cellsAtOnce, curvesAtOnce = 128, 8
	a, snapshots, multiples := h.aquifer, h.modes.snapshots, h.modes.transforms(h.nodes)
	curves, owners := h.curves(), a.owners()
	table := dense.Shape(len(h.pairs), h.cols, pages.Make[float64](len(h.pairs)*h.cols))
	ctx, step := progress.Start(ctx, "sensitivities", (a.len()+cellsAtOnce-1)/cellsAtOnce)
	var drops, transforms dense.Matrix
	for lo := 0; lo < a.len(); lo += cellsAtOnce {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		links := a.links(owners, lo, min(lo+cellsAtOnce, a.len()))
		drops.Resize(snapshots.Rows, len(links))
		for i := range drops.Rows {
			dropsAcross(drops.Row(i), snapshots.Row(i), links)
		}
		transforms.Resize(multiples.Rows, len(links))
		dense.Gemm(dense.N, dense.N, 1, multiples, drops, 0, transforms)
		par.Chunks(len(curves), curvesAtOnce, func(first, end int) {
			for _, c := range curves[first:end] {
				c.add(table, transforms, links)
			}
		})
		step()
	}
	return operator.Stored(table), nil
}

func dropsAcross(drops, field []float64, links []link) {
	for j, l := range links {
		if drops[j] = field[l.cells[0]]; l.cells[1] >= 0 {
			drops[j] -= field[l.cells[1]]
		}
	}
}

// add puts the share of some links into the curve's rows of the table.
func (c curve) add(table, drops dense.Matrix, links []link) {
	parts, n := c.weights.Cols, len(links)
	block := operator.Borrow(parts+c.weights.Rows, n)
	defer operator.Return(block)
	products, sums := block.RowRange(0, parts), block.RowRange(parts, block.Rows)
	for k := 0; k < parts; k += 2 {
		s, r := c.sites[0]*parts+k, c.sites[1]*parts+k
		sRe, sIm, rRe, rIm := drops.Row(s)[:n], drops.Row(s + 1)[:n], drops.Row(r)[:n], drops.Row(r + 1)[:n]
		re, im := products.Row(k)[:n], products.Row(k + 1)[:n]
		for j := range n {
			re[j], im[j] = sRe[j]*rRe[j]-sIm[j]*rIm[j], sRe[j]*rIm[j]+sIm[j]*rRe[j]
		}
	}
	dense.Gemm(dense.N, dense.N, -1, c.weights, products, 0, sums)
	for i, at := range c.rows {
		row := table.Row(at)
		for j, sum := range sums.Row(i) {
			l := &links[j]
			row[l.owners[0]] += l.slopes[0] * sum
			row[l.owners[1]] += l.slopes[1] * sum
		}
	}
}
