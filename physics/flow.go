package physics

import (
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// A flow is an aquifer's response to pumping at each site.
//
// With φ_s the drawdown for a unit rate at site s, the derivative of a measurement
// in the direction x of the field is −rate · φ_rᵀ A′(x) φ_s. Since A′(x)φ_s is
// linear in x and couples only neighbours, it is a stencil on x, which
// [flow.stencil] gives.
type flow struct {
	*mesh
	drawdown layers       // for each site
	slopes   layers       // face.slope for each side, 0 on the boundary; then its sum over a cell's boundary faces; then zeros
	shifts   []int        // from a cell to each point of its stencil: the neighbour on each side, then itself
	faces    sparse.Faces // the slopes on either side of each face
	uniform  *uniform     // nil unless it gives the products
	panels   pages.Shelf[panel]
}

func newFlow(a *aquifer, sites int) *flow {
	sides := 2 * a.dim
	f := &flow{mesh: a.mesh, shifts: make([]int, sides+1)}
	for side := range Side(sides) {
		if a.cells[side.axis()] > 1 {
			f.shifts[side] = side.step() * a.stride[side.axis()]
		}
	}
	f.drawdown.resize(f, sites)
	f.slopes.resize(f, sides+2)
	par.Chunks(a.len(), 1<<12, func(lo, hi int) {
		for cell := lo; cell < hi; cell++ {
			place := a.cell(cell)
			for side := range Side(sides) {
				face, layer := a.face(cell, place, side), int(side)
				if face.neighbour < 0 {
					layer = sides
				}
				f.slopes.of(layer)[cell] += face.slope
			}
		}
	})
	f.faces = sparse.Faces{Shifts: f.shifts[:sides], Weights: f.slopes.data}
	for side, shift := range f.faces.Shifts {
		f.faces.Near = append(f.faces.Near, f.slopes.start(side))
		f.faces.Far = append(f.faces.Far, f.slopes.start(side^1)+shift) // the neighbour's opposite side
	}
	f.faces.Near = append(f.faces.Near, f.slopes.start(sides))
	return f
}

// padded returns the number of cells, rounded up to suit the stencil kernel.
func (f *flow) padded() int { return roundUp(f.len(), sparse.Run) }

// reach returns the longest shift.
func (f *flow) reach() int { return slices.Max(f.shifts) }

// stencil overwrites row j of weights with the weight of x[c+shifts[j]] in
// (A′(x)φ_site)[c], for the cells c from first on.
func (f *flow) stencil(weights dense.Matrix, site, first int) {
	f.faces.Drops(weights, f.drawdown.data, f.drawdown.start(site), first)
}

// layers are fields stored one after another. Each has a margin on both sides, so
// that a stencil needs no care at the boundary: its weight there is 0.
type layers struct {
	margin, stride int
	data           []float64
}

// resize makes room for count layers. Storage that is new holds zeros.
func (l *layers) resize(f *flow, count int) {
	l.margin = roundUp(f.reach(), cacheLine)
	l.stride = staggered(f.padded() + 2*l.margin)
	if cap(l.data) < count*l.stride {
		l.data = pages.Make[float64](count * l.stride)
	}
	l.data = l.data[:count*l.stride]
}

func (l *layers) count() int { return len(l.data) / l.stride }

// clearMargins zeroes all but the cells, since 0 times a NaN left there is not 0.
func (l *layers) clearMargins(cells int) {
	for layer := range l.count() {
		whole := l.data[layer*l.stride:][:l.stride]
		clear(whole[:l.margin])
		clear(whole[l.margin+cells:])
	}
}

// start returns where the first cell of a layer lies in data.
func (l *layers) start(layer int) int { return layer*l.stride + l.margin }

// of views the data from the first cell of a layer on.
func (l *layers) of(layer int) []float64 { return l.data[l.start(layer):] }

// view views cells [lo, hi) of layers [first, end), a layer in each row.
func (l *layers) view(first, end, lo, hi int) dense.Matrix {
	return dense.Matrix{Rows: end - first, Cols: hi - lo, Stride: l.stride, Data: l.data[l.start(first)+lo : l.start(end-1)+hi]}
}

const cacheLine = 8 // values

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// staggered rounds a stride up to an odd number of cache lines, so that rows do
// not compete for the same sets of the cache.
func staggered(stride int) int { return roundUp(stride, cacheLine) | cacheLine }
