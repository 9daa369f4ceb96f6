package physics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// mostGrowth bounds the ratio of neighbouring widths in the padding, by the number
// of axes. The error goes as its logarithm squared; in 3-D, cells are dearer and
// the far field matters less.
var mostGrowth = [...]float64{2: 1.2, 3: 1.4}

// mostExtent bounds the reach of the padding, in cell widths.
const mostExtent = 1e8

// A basin is the cells that water flows through: those of the domain, and any
// padding past its open sides. Of its mesh only the counts and strides hold there.
type basin struct {
	*mesh
	domain *mesh
	closed [len(sideNames)]bool
	widths [3][]float64 // of each cell along each axis
	before [3]int       // the cells of padding below the domain
}

func newBasin(domain *mesh, closed [len(sideNames)]bool, extend float64) (*basin, error) {
	whole := *domain
	b := &basin{mesh: &whole, domain: domain, closed: closed}
	cells := 1.0
	for axis, width := range domain.width {
		var pad []float64
		if extend > 0 && axis < domain.dim {
			if extend > mostExtent*width {
				return nil, fault.Key("physics.extend", "%g is more than %g cell widths; check its unit", extend, mostExtent)
			}
			pad = growingWidths(width, extend, mostGrowth[domain.dim])
		}
		if !closed[2*axis] {
			b.widths[axis], b.before[axis] = slices.Clone(pad), len(pad)
			slices.Reverse(b.widths[axis])
		}
		b.widths[axis] = append(b.widths[axis], slices.Repeat([]float64{width}, domain.cells[axis])...)
		if !closed[2*axis+1] {
			b.widths[axis] = append(b.widths[axis], pad...)
		}
		b.cells[axis] = len(b.widths[axis])
		cells *= float64(b.cells[axis])
	}
	if cells > math.MaxInt32 {
		return nil, fault.Key("physics.extend", "makes %.0f cells, more than the limit of %d", cells, math.MaxInt32)
	}
	b.stride = [3]int{1, b.cells[0], b.cells[0] * b.cells[1]}
	return b, nil
}

// growingWidths returns the fewest widths w·g, w·g², … with g ≤ most that add up to total.
func growingWidths(w, total, most float64) []float64 {
	count := int(math.Ceil(math.Log1p(total/w*(1-1/most)) / math.Log(most)))
	widths, lo, hi := make([]float64, max(count, 1)), 0.0, most
	for range 64 {
		growth, sum, width := (lo+hi)/2, 0.0, w
		for i := range widths {
			width *= growth
			widths[i], sum = width, sum+width
		}
		if sum < total {
			lo = growth
		} else {
			hi = growth
		}
	}
	return widths
}

func (b *basin) extended() bool { return b.cells != b.domain.cells }

func (b *basin) volume(place [3]int) float64 {
	return b.widths[0][place[0]] * b.widths[1][place[1]] * b.widths[2][place[2]]
}

// owners returns, for each cell, the nearest cell of the domain, whose value it takes.
func (b *basin) owners() []int {
	owners := make([]int, b.len())
	for cell := range owners {
		for axis, at := range b.cell(cell) {
			owners[cell] += min(max(at-b.before[axis], 0), b.domain.cells[axis]-1) * b.domain.stride[axis]
		}
	}
	return owners
}

// place turns a position in the domain into one in the basin. Past the outermost
// centres, the next centre is that of a wider cell.
func (b *basin) place(at position) position {
	for axis := range b.dim {
		widths, first := b.widths[axis], b.before[axis]
		last, u := first+b.domain.cells[axis]-1, at[axis]+float64(first)
		if centre := float64(first) + 0.5; u < centre && first > 0 {
			u = centre + (u-centre)*2*widths[first]/(widths[first]+widths[first-1])
		} else if centre = float64(last) + 0.5; u > centre && last+1 < len(widths) {
			u = centre + (u-centre)*2*widths[last]/(widths[last]+widths[last+1])
		}
		at[axis] = u
	}
	return at
}

// fold turns a Jacobian on the basin's cells into one on the domain's.
func (b *basin) fold(jacobian prior.Operator) prior.Operator {
	if !b.extended() {
		return jacobian
	}
	return &folded{jacobian, b.owners(), b.domain.len()}
}

// A folded Jacobian adds the column of each cell to that of its owner.
type folded struct {
	whole  prior.Operator
	owners []int
	cols   int
}

func (f *folded) Dims() (rows, cols int) {
	rows, _ = f.whole.Dims()
	return rows, f.cols
}

func (f *folded) Rows(rows []int) prior.Operator {
	return &folded{operator.Rows(f.whole, rows), f.owners, f.cols}
}

func (f *folded) Apply(dst, x *mat.Dense) {
	_, field := operator.Blocks(f, dst, x)
	wide := operator.Borrow(len(f.owners), field.Cols)
	defer operator.Return(wide)
	wide.Gather(field, f.owners)
	f.whole.Apply(dst, wide.Mat())
}

func (f *folded) ApplyTranspose(dst, y *mat.Dense) {
	_, field := operator.Blocks(f, y, dst)
	wide := operator.Borrow(len(f.owners), field.Cols)
	defer operator.Return(wide)
	f.whole.ApplyTranspose(wide.Mat(), y)
	field.Zero()
	for cell, owner := range f.owners {
		dense.Axpy(field.Row(owner), 1, wide.Row(cell))
	}
}
