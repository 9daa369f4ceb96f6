package eikonal

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A vec is a position or a direction in a frame. It is a struct, and no array, so
// that it stays in registers.
type vec struct{ x, y, z float64 }

func vecOf(p [3]float64) vec { return vec{p[0], p[1], p[2]} }

func (a vec) array() [3]float64        { return [3]float64{a.x, a.y, a.z} }
func (a vec) minus(b vec) vec          { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) times(b vec) vec          { return vec{a.x * b.x, a.y * b.y, a.z * b.z} }
func (a vec) scaled(k float64) vec     { return vec{k * a.x, k * a.y, k * a.z} }
func (a vec) add(k float64, b vec) vec { return vec{a.x + k*b.x, a.y + k*b.y, a.z + k*b.z} }
func (a vec) dot(b vec) float64        { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) norm() float64            { return math.Sqrt(a.dot(a)) }

// limit is min(max(v, 0), most) without their costly care for NaN.
func limit(v, most float64) float64 {
	if v > most {
		return most
	}
	if v > 0 {
		return v
	}
	return 0
}

// A frame holds true positions, counted from the grid's corner so that map
// coordinates lose no digits. Under a surface y is minus the elevation, and so
// grows with depth, as the cells do.
type frame struct {
	dim            int
	cells          [3]int
	origin         vec
	size, perWidth vec // of the grid; cells in a unit of length
	surface        *ground.Surface
}

func newFrame(g *prior.Grid, surface *ground.Surface) frame {
	lo, _ := g.Bounds()
	var size, perWidth [3]float64
	for axis, width := range g.Spacing() {
		if width > 0 {
			size[axis], perWidth[axis] = width*float64(g.Cells()[axis]), 1/width
		}
	}
	return frame{dim: g.Dim(), cells: g.Cells(), origin: vecOf(lo), size: vecOf(size), perWidth: vecOf(perWidth), surface: surface}
}

// enter returns a site's position in the frame, and leave is its inverse.
func (f *frame) enter(site prior.Point) vec {
	if f.surface != nil {
		site[1] = -site[1]
	}
	return vecOf(site).minus(f.origin)
}

func (f *frame) leave(p vec) prior.Point {
	site := p.add(1, f.origin).array()
	if f.surface != nil {
		site[1] = -site[1]
	}
	return site
}

// confine moves a position into the domain. It also returns where that is in the
// grid, in cells from its corner, and the ground's slope there.
func (f *frame) confine(p vec) (inside, cell vec, slope float64) {
	p.x, p.z = limit(p.x, f.size.x), limit(p.z, f.size.z)
	var elevation float64
	if f.surface != nil {
		elevation, slope = f.surface.At(p.x + f.origin.x)
	}
	depth := limit(p.y+elevation, f.size.y)
	p.y = depth - elevation
	return p, vec{p.x, depth, p.z}.times(f.perWidth), slope
}

// A medium is a field of slowness.
type medium struct {
	*frame
	// roots holds √slowness at the cells' centres, and at a layer of cells all
	// round, which carries the field's trend to the boundary. Interpolating the
	// root keeps a head wave's delay nearer that of a sharp interface than
	// slowness, its logarithm or velocity would.
	roots  []float64
	stride [3]int
}

// mostLog bounds ln velocity, so that squares of times stay finite.
const mostLog = 80

func newMedium(f *frame, field []float64) (*medium, error) {
	if want := f.cells[0] * f.cells[1] * f.cells[2]; len(field) != want {
		return nil, fault.New("the field has %d values, and the model has %d unknowns", len(field), want)
	}
	if i := slices.IndexFunc(field, func(v float64) bool { return !(math.Abs(v) <= mostLog) }); i >= 0 {
		return nil, fault.New("value %d of the field is %g, which is out of range: the field is the natural logarithm of velocity", i+1, field[i])
	}
	m := &medium{frame: f}
	total, first := 1, 0
	for axis := range f.dim {
		m.stride[axis], first, total = total, first+total, total*(f.cells[axis]+2)
	}
	m.roots = make([]float64, total)
	for row := range f.cells[1] * f.cells[2] {
		copy(m.roots[first+row%f.cells[1]*m.stride[1]+row/f.cells[1]*m.stride[2]:], field[row*f.cells[0]:][:f.cells[0]])
	}
	for axis := range f.dim {
		m.extend(axis)
	}
	for i, v := range m.roots {
		m.roots[i] = math.Exp(-v / 2)
	}
	return m, nil
}

// extend fills the outer layer at both ends of an axis, while roots still holds the field.
func (m *medium) extend(axis int) {
	n, stride := m.cells[axis], m.stride[axis]
	for block := 0; block < len(m.roots); block += stride * (n + 2) {
		for i := block; i < block+stride; i++ {
			m.roots[i] = m.beyond(i+stride, stride, n)
			m.roots[i+(n+1)*stride] = m.beyond(i+n*stride, -stride, n)
		}
	}
}

// beyond continues a line of n cells past its end at i. The slope is limited by
// the next one inwards, so that a gradient goes on and a thin layer stays level.
func (m *medium) beyond(i, inwards, n int) float64 {
	if n < 3 {
		return m.roots[i]
	}
	outer, inner := m.roots[i]-m.roots[i+inwards], m.roots[i+inwards]-m.roots[i+2*inwards]
	if outer*inner <= 0 {
		return m.roots[i]
	}
	return m.roots[i] + math.Copysign(min(math.Abs(outer), 2*math.Abs(inner)), outer)
}

// A sample is the medium at a point of a ray.
type sample struct {
	at, cell vec // in the frame, and in cells
	slowness float64
	gradient vec // of the slowness, in the frame
}

// probe samples the medium at the point of the domain that is nearest to p.
func (m *medium) probe(s *sample, p vec) {
	at, cell, slope := m.confine(p)
	i, j := int(cell.x+0.5), int(cell.y+0.5)
	u, v := cell.x+0.5-float64(i), cell.y+0.5-float64(j)
	var value float64
	var rise vec
	if corner := i + j*m.stride[1]; m.dim == 2 {
		value, rise = m.bilinear(corner, u, v)
	} else {
		k := int(cell.z + 0.5)
		w := cell.z + 0.5 - float64(k)
		value, rise = m.bilinear(corner+k*m.stride[2], u, v)
		next, nextRise := m.bilinear(corner+(k+1)*m.stride[2], u, v)
		rise = rise.add(w, nextRise.minus(rise))
		rise.z, value = next-value, value+w*(next-value)
	}
	rise = rise.times(m.perWidth)
	rise.x += slope * rise.y
	s.at, s.cell, s.slowness = at, cell, value*value
	s.gradient = rise.scaled(2 * value)
}

func (m *medium) bilinear(corner int, u, v float64) (value float64, rise vec) {
	low, high := m.roots[corner:corner+2], m.roots[corner+m.stride[1]:corner+m.stride[1]+2]
	lowRise, highRise := low[1]-low[0], high[1]-high[0]
	a, b := low[0]+u*lowRise, high[0]+u*highRise
	return a + v*(b-a), vec{x: lowRise + v*(highRise-lowRise), y: b - a}
}
