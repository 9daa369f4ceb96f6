package physics

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

const (
	panelWidth = 16      // vectors in one pass
	maxSlabs   = 16      // parts of the grid that may go to separate cores
	minSlab    = 1 << 12 // cells
)

// sensitivity is the Jacobian of Darcy flow, for some pairs of a flow's sites.
//
// For each patch and each chunk of cells, Apply runs the leads' stencils on the
// vectors and multiplies the result by the partners' drawdown; ApplyTranspose does
// the reverse. Either takes about two flops for each cell, pair and vector.
type sensitivity struct {
	flow    *flow
	pairs   [][2]int
	rates   []float64 // of each pair
	patches []patch
}

func newSensitivity(f *flow, pairs [][2]int, rates []float64) *sensitivity {
	return &sensitivity{f, pairs, rates, patches(pairs, f.drawdown.count())}
}

func (s *sensitivity) Dims() (rows, cols int) { return len(s.pairs), s.flow.len() }

func (s *sensitivity) Rows(rows []int) prior.Operator {
	return newSensitivity(s.flow, operator.Pick(s.pairs, rows), operator.Pick(s.rates, rows))
}

func (s *sensitivity) Apply(dst, x *mat.Dense) {
	s.eachPanel(dst, x, func(data, field dense.Matrix, w *panel) {
		s.flow.eachSlab(func(_, lo, hi int) {
			w.vectors.view(0, field.Cols, lo, hi).TransposeFrom(field.RowRange(lo, hi))
		})
		for i := range s.patches {
			s.measure(&s.patches[i], data, w)
		}
		if s.flow.uniform != nil {
			s.atWells(func(row, cell int, entry float64) { dense.Axpy(data.Row(row), entry, field.Row(cell)) })
		}
	})
}

func (s *sensitivity) ApplyTranspose(dst, y *mat.Dense) {
	s.eachPanel(y, dst, func(data, field dense.Matrix, w *panel) {
		clear(w.vectors.data)
		for i := range s.patches {
			s.spread(&s.patches[i], data, w)
		}
		if s.flow.uniform != nil {
			s.finishUniform(field, data, &w.vectors)
			return
		}
		s.flow.eachSlab(func(_, lo, hi int) {
			field.RowRange(lo, hi).TransposeFrom(w.vectors.view(0, field.Cols, lo, hi))
		})
	})
}

// A panel is the work space for up to panelWidth vectors.
type panel struct {
	vectors layers
	tables  [maxSlabs]dense.Matrix // a row for each lead and vector, a column for each partner
}

func (s *sensitivity) eachPanel(dataBlock, fieldBlock *mat.Dense, body func(data, field dense.Matrix, w *panel)) {
	data, field := operator.Blocks(s, dataBlock, fieldBlock)
	w := s.flow.panels.Get()
	defer s.flow.panels.Put(w)
	for lo := 0; lo < data.Cols; lo += panelWidth {
		hi := min(lo+panelWidth, data.Cols)
		w.vectors.resize(s.flow, hi-lo)
		w.vectors.clearMargins(s.flow.len())
		body(data.ColRange(lo, hi), field.ColRange(lo, hi), w)
	}
}

// measure overwrites the patch's rows of data with its product with the vectors.
func (s *sensitivity) measure(p *patch, data dense.Matrix, w *panel) {
	width := data.Cols
	slabs := s.flow.eachSlab(func(slab, lo, hi int) {
		table := &w.tables[slab]
		table.Resize(len(p.leads)*width, len(p.partners))
		clear(table.Data)
		s.flow.eachChunk(p, lo, hi, func(c *chunk) { c.measure(*table, &w.vectors) })
	})
	total := w.tables[0]
	for _, table := range w.tables[1:slabs] {
		dense.Axpy(total.Data, 1, table.Data)
	}
	for _, m := range p.members {
		for v := range width {
			data.Set(int(m.row), v, -s.rates[m.row]*total.At(int(m.lead)*width+v, int(m.partner)))
		}
	}
}

// spread adds to the vectors the product of the patch's transpose with data.
func (s *sensitivity) spread(p *patch, data dense.Matrix, w *panel) {
	width, table := data.Cols, &w.tables[0]
	table.Resize(len(p.leads)*width, len(p.partners))
	clear(table.Data)
	for _, m := range p.members {
		for v, y := range data.Row(int(m.row)) {
			table.Row(int(m.lead)*width + v)[m.partner] -= s.rates[m.row] * y
		}
	}
	// A stencil reaches into the next slab, so neighbours take turns.
	for parity := range 2 {
		s.flow.eachSlab(func(slab, lo, hi int) {
			if slab%2 == parity {
				s.flow.eachChunk(p, lo, hi, func(c *chunk) { c.spread(&w.vectors, *table) })
			}
		})
	}
}

// eachSlab runs body in parallel on consecutive ranges of cells, and returns their
// number. They depend on the grid alone, and no stencil reaches half way across one.
func (f *flow) eachSlab(body func(slab, lo, hi int)) int {
	size := roundUp(max(minSlab, 2*f.reach(), f.len()/maxSlabs+1), chunkCells)
	par.Chunks(f.len(), size, func(lo, hi int) { body(lo/size, lo, hi) })
	return (f.len() + size - 1) / size
}
