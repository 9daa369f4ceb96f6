package fft

import (
	"context"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// Stencil defines a matrix on a grid, whose entry for two cells depends only on
// their lag. The entry does not change when the whole lag changes sign.
type Stencil struct {
	Cells [3]int
	// Row fills dst with the entries at the lags (0, y, z), (1, y, z) and so on.
	// It is called concurrently.
	Row func(dst []float64, y, z int)
	// Rotated says that the entry may change with the sign of y alone.
	Rotated bool
	// Tilted says that it may change with the sign of z alone, too.
	Tilted bool
}

// Toeplitz is the matrix of a stencil. It is safe for concurrent use.
type Toeplitz struct {
	set    *kernelSet
	cells  [3]int
	row    *axis   // the first axis
	across []*axis // the one or two others

	// The spectrum, scaled for the transform back: by group of 8 slabs with a
	// value in each lane, and by slab.
	narrowGains []float64
	wideGains   func() []float64

	single func() *Single
	*shelves
}

// shelves keep the work space of products at either precision.
type shelves struct {
	products pages.Shelf[product]
	workers  pages.Shelf[worker]
}

// New computes the spectrum of a stencil.
func New(ctx context.Context, s Stencil) (*Toeplitz, error) { return newAt(ctx, s, simd.Best()) }

func newAt(ctx context.Context, s Stencil, level simd.Level) (*Toeplitz, error) {
	t := plan(kernelsFor(level), s.Cells)
	t.wideGains, t.single, t.shelves = sync.OnceValue(t.gainsBySlab), sync.OnceValue(t.newSingle), new(shelves)
	return t, t.analyse(ctx, s)
}

// plan returns a matrix that has its axes, and no spectrum yet.
func plan(set *kernelSet, cells [3]int) *Toeplitz {
	axes := compact(cells)
	t := &Toeplitz{set: set, cells: cells, row: newAxis(set, axes[0], true)}
	for _, n := range axes[1:] {
		t.across = append(t.across, newAxis(set, n, false))
	}
	return t
}

// compact drops the axes of one cell, which changes no cell's number, and then
// puts such axes in front until there are two.
func compact(cells [3]int) []int {
	var axes []int
	for _, n := range cells {
		if n > 1 {
			axes = append(axes, n)
		}
	}
	for len(axes) < 2 {
		axes = append([]int{1}, axes...)
	}
	return axes
}

// Bytes estimates the memory for the spectrum of a grid and for one product of
// the given width.
func Bytes(cells [3]float64, width int) float64 {
	const padding = 1.1
	axes, count := 0, 1.0
	for _, n := range cells {
		if n > 1 {
			axes, count = axes+1, count*n
		}
	}
	spectrum, space := 4<<max(axes, 2), 16*min(width, widest(axes, count))
	if width >= lanes {
		spectrum *= 2
	}
	return padding * count * float64(spectrum+space)
}

// Len returns the number of cells.
func (t *Toeplitz) Len() int { return t.row.cells * t.rows() }

// rows returns the number of the grid's rows.
func (t *Toeplitz) rows() int { return t.across[0].cells * t.planes() }

func (t *Toeplitz) planes() int {
	if len(t.across) == 1 {
		return 1
	}
	return t.across[1].cells
}

// groups returns the number of elements that hold a row's frequencies, 8 in each.
func (t *Toeplitz) groups() int { return (t.row.size + lanes - 1) / lanes }

// frequencies returns the number of elements in the transform of a slab.
func (t *Toeplitz) frequencies() int {
	n := 1
	for _, a := range t.across {
		n *= a.size
	}
	return n
}

// widest returns the most vectors to transform together. The values of 16 in one
// cell fill two cache lines, which the processor fetches as a pair. That is worth
// twice the work space only where the rows wait for memory and are half the work.
func widest(axes int, cells float64) int {
	if axes == 2 && cells >= 1<<17 {
		return 2 * lanes
	}
	return lanes
}

// Apply overwrites dst with the product of t and x, which may be the same block.
func (t *Toeplitz) Apply(dst, x dense.Matrix) {
	p := t.borrow(x.Cols)
	defer t.release(p)
	for lo := 0; lo < x.Cols; lo += p.width {
		width := min(widest(len(t.across)+1, float64(t.Len())), x.Cols-lo)
		if width > lanes {
			width -= width % lanes
		}
		p.start(t, width)
		p.dst, p.x = dst.ColRange(lo, lo+width), x.ColRange(lo, lo+width)
		p.each(p.strips(), (*worker).rowsForward)
		p.each(p.slabs, (*worker).filterSlab)
		p.each(p.strips(), (*worker).rowsBackward)
	}
}

// borrow returns a product whose work space is likely to hold so many vectors.
func (t *Toeplitz) borrow(vectors int) *product {
	enough := 2 * t.Len() * min(vectors, widest(len(t.across)+1, float64(t.Len())))
	return t.products.GetFitting(enough, func(p *product) int { return cap(p.space) })
}

func (t *Toeplitz) release(p *product) {
	p.dst, p.x = dense.Matrix{}, dense.Matrix{}
	t.products.Put(p)
}

// A product is the transform of 16, 8 or fewer vectors, and its work space.
type product struct {
	*Toeplitz
	dst, x dense.Matrix
	width  int
	slabs  int // elements in a row of the space
	pitch  int // values from row to row
	height int // rows from plane to plane
	space  []float64
}

func (p *product) start(t *Toeplitz, width int) {
	p.Toeplitz, p.width = t, width
	p.slabs, p.height = t.row.size*width/lanes, t.across[0].padded
	if !p.wide() {
		p.slabs, p.height = t.groups()*width, (p.height+lanes-1)/lanes*lanes
	}
	p.pitch = pitch(p.slabs)
	p.space = grow(p.space, p.pitch*p.height*t.planes())
}

// pitch makes a row of elements odd, so that a column spreads over the cache.
func pitch(elements int) int { return (elements | 1) * element }

func (p *product) wide() bool { return p.width >= lanes }

// at returns the work space from row y of plane z on.
func (p *product) at(y, z int) []float64 { return p.space[(z*p.height+y)*p.pitch:] }

// grain is the least number of values of work space that is worth a core.
const grain = 1 << 18

// each calls do for i in [0, n), on several cores if the grid is large.
func (p *product) each(n int, do func(w *worker, i int)) {
	pieces := min(n, len(p.space)/grain)
	if pieces < 4 {
		p.serve(0, n, do)
		return
	}
	par.Chunks(n, (n+pieces-1)/pieces, func(lo, hi int) { p.serve(lo, hi, do) })
}

func (p *product) serve(lo, hi int, do func(w *worker, i int)) {
	w := p.workers.Get()
	w.product = p
	for i := lo; i < hi; i++ {
		do(w, i)
	}
	p.workers.Put(w)
}

// A worker holds the scratch of one core.
type worker struct {
	*product
	line, reals, plane []float64
	ahead              cursor
}

// grow returns n values that start on a cache line, in the storage of old if
// that is large enough.
func grow(old []float64, n int) []float64 {
	if cap(old) >= n {
		return old[:n]
	}
	fresh := pages.Make[float64](n + lanes)
	return fresh[(-address(fresh))%(8*lanes)/8:][:n]
}
