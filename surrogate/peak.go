package surrogate

import (
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

// bins is the number of ranges by which cells are put in rough order of variance.
const bins = 256

// peakVariance is criterion G on a watch: the largest variance of a cell. Softened,
// it is the level τ above which the variances stand by a given volume,
// Σ max(v − τ, 0) = spill·τ, which every cell near the top has a say in.
//
// New rows raise no variance. So a change is followed through the cells from the
// highest down, and only until the rest lie below τ or τ has reached the bar. Most
// moves end at the first cell.
type peakVariance struct {
	forms
	watch *watch
	spill float64

	base, afterRemoval []float64
	// order has the cells by their bin, the highest first. Bin b ends at ends[b], and
	// its cells and all later ones have at most the variance tops[b].
	order []int
	bin   []uint8
	ends  [bins]int
	tops  [bins]float64

	level                              level
	reach, picked, unexplained, shares dense.Matrix
}

// softened returns the criterion at a share, on a sample of the cells.
func (p *peakVariance) softened(share float64) criterion {
	n := min(len(p.watch.prior), sampledCells)
	return &peakVariance{watch: &watch{p.watch.constraints.ColRange(0, n), p.watch.prior[:n]}, spill: share * float64(n)}
}

func (p *peakVariance) fresh() criterion { return &peakVariance{watch: p.watch, spill: p.spill} }

func (p *peakVariance) rebase(h *neighbourhood) {
	p.forms.rebase(h, p.watch.constraints)
	p.base = append(p.base[:0], p.watch.prior...)
	for cell := range p.base {
		e := p.innovations.Row(cell)
		data := e[:len(h.factor.rows)]
		p.base[cell] -= dense.Dot(data, data)
		for _, drift := range e[len(data):] {
			p.base[cell] += drift * drift
		}
	}
}

// residual keeps nothing, since a move reads few of the cells.
func (*peakVariance) residual(_ *neighbourhood, b border, _ dense.Matrix) dense.Matrix {
	return dense.Matrix{Rows: len(b.rows)}
}

func (p *peakVariance) remove(_ *neighbourhood, r *removal) {
	p.afterRemoval, p.order = append(p.afterRemoval[:0], p.base...), p.order[:0]
	if r.psi.Rows == 0 || len(p.base) == 0 {
		return
	}
	p.forms.remove(r)
	for i := range p.returned.Rows {
		for cell, s := range p.returned.Row(i) {
			p.afterRemoval[cell] += s * s
		}
	}
}

// sort fills in the order, by counting.
func (p *peakVariance) sort() {
	n, low, high := len(p.afterRemoval), p.afterRemoval[0], p.afterRemoval[0]
	for _, v := range p.afterRemoval {
		if v > high {
			high = v
		} else if v < low {
			low = v
		}
	}
	p.order, p.bin = slices.Grow(p.order, n)[:n], slices.Grow(p.bin[:0], n)[:n]
	width, perWidth := (high-low)/(bins-1), 0.0
	if width > 1e-300 {
		perWidth = 1 / width
	}
	var next [bins]int
	for cell, v := range p.afterRemoval {
		b := uint8((high - v) * perWidth)
		p.bin[cell] = b
		next[b]++
	}
	end := 0
	for b, count := range next {
		next[b], p.ends[b], p.tops[b] = end, end+count, high-float64(b)*width
		end += count
	}
	for cell, b := range p.bin {
		p.order[next[b]] = cell
		next[b]++
	}
}

func (p *peakVariance) removed(float64) float64 {
	p.level.reset(p.spill)
	for _, v := range p.afterRemoval {
		p.level.add(v)
	}
	return p.level.settle()
}

func (p *peakVariance) changed(c *change, r *removal, bar float64) float64 {
	if len(p.base) == 0 {
		return 0
	}
	if len(p.order) == 0 {
		p.sort()
	}
	// With this reach, the base's innovations stand for those of what the removal left.
	p.reach.Resize(c.reach.Rows, c.reach.Cols)
	p.reach.CopyFrom(c.reach)
	if len(c.rows) == 1 {
		for k, overlap := range c.overlap.Row(0) {
			dense.Axpy(p.reach.Row(0), -overlap, r.signed.Row(k))
		}
	} else {
		dense.Gemm(dense.N, dense.N, -1, c.overlap, r.signed, 1, p.reach)
		dense.InvertLower(c.root)
	}
	p.level.reset(p.spill)
	for done, b, step := 0, 0, 2; done < len(p.order) && p.level.value < bar; step = min(2*step, 64) {
		for p.ends[b] <= done {
			b++
		}
		if p.tops[b] <= p.level.value {
			break
		}
		cells := p.order[done:min(done+step, len(p.order))]
		if done += len(cells); len(c.rows) == 1 {
			p.lowerByOne(c, cells)
		} else {
			p.lower(c, cells)
		}
	}
	if p.level.value >= bar {
		return p.level.value
	}
	return p.level.settle()
}

// lower hands the level the variances of some cells after a change, whose root has
// been inverted.
func (p *peakVariance) lower(c *change, cells []int) {
	p.picked.Resize(len(cells), p.innovations.Cols)
	p.picked.Gather(p.innovations, cells)
	p.unexplained.Resize(len(cells), len(c.rows))
	p.shares.Resize(len(cells), len(c.rows))
	for i, row := range c.rows {
		covariances := p.constraints.Row(row)
		for j, cell := range cells {
			p.unexplained.Set(j, i, covariances[cell])
		}
	}
	dense.Gemm(dense.N, dense.T, -1, p.picked, p.reach, 1, p.unexplained)
	dense.Gemm(dense.N, dense.T, 1, p.unexplained, c.root, 0, p.shares)
	for j, cell := range cells {
		p.level.add(p.afterRemoval[cell] - dense.Dot(p.shares.Row(j), p.shares.Row(j)))
	}
}

// lowerByOne is lower for a single new row, whose root has not been inverted.
func (p *peakVariance) lowerByOne(c *change, cells []int) {
	covariances, reach, scale := p.constraints.Row(c.rows[0]), p.reach.Row(0), 1/c.root.At(0, 0)
	for _, cell := range cells {
		z := scale * (covariances[cell] - dense.Dot(reach, p.innovations.Row(cell)))
		p.level.add(p.afterRemoval[cell] - z*z)
	}
}

// A level finds the τ with Σ max(v − τ, 0) = spill·τ over the v that it is given.
// Any q of them with the sum s show that τ ≥ s/(q + spill), and those above τ reach it.
type level struct {
	spill float64
	value float64 // a lower bound, until settle
	above []float64
	sum   float64 // of those
	most  int     // as many as are kept before the lowest are weeded out
}

func (l *level) reset(spill float64) { *l = level{spill: spill, above: l.above[:0], most: 16} }

func (l *level) add(v float64) {
	switch {
	case v <= l.value:
	case l.spill == 0:
		l.value = v
	default:
		l.above, l.sum = append(l.above, v), l.sum+v
		if l.value = l.sum / (float64(len(l.above)) + l.spill); len(l.above) > l.most {
			l.weed()
			l.most = len(l.above) + len(l.above)/2 + 8
		}
	}
}

// weed drops what lies below the bound, which raises it, and reports whether there was any.
func (l *level) weed() bool {
	kept, sum := l.above[:0], 0.0
	for _, v := range l.above {
		if v > l.value {
			kept, sum = append(kept, v), sum+v
		}
	}
	if len(kept) == len(l.above) || len(kept) == 0 {
		return false
	}
	l.above, l.sum, l.value = kept, sum, sum/(float64(len(kept))+l.spill)
	return true
}

// settle returns τ.
func (l *level) settle() float64 {
	for again := true; again; {
		again = l.weed()
	}
	return l.value
}
