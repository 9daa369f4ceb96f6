package physics

import (
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
)

// leastUniform is the number of cells from which a uniform aquifer's own methods pay.
const leastUniform = 1 << 12

// uniform reports whether all cells are alike, and enough for that to pay.
func (a *aquifer) uniform() bool {
	differs := func(r float64) bool { return r != a.resistance[0] }
	return a.len() >= leastUniform && !a.extended() && !slices.ContainsFunc(a.resistance, differs)
}

// A uniform flow is a steady one in which each face's slope is half its conductance,
// as it is at a constant ln K on equal cells. Let D be the Laplacian weighted by the
// slopes, and q_s the pumping at site s. Since the drawdown solves the flow equation,
//
//	φ_rᵀA′(x)φ_s = −(φ_r∘φ_s)ᵀDx + ½(q_r∘φ_s + q_s∘φ_r)ᵀx.
//
// So one stencil for each vector replaces one for each vector and lead.
type uniform struct {
	sites     *sparse.CSR  // q
	laplacian sparse.Faces // D
}

// exploitUniformity gives a steady flow without leakage the quicker products, if it can.
func (f *flow) exploitUniformity(a *aquifer, sites *sparse.CSR) {
	if !a.uniform() {
		return
	}
	f.uniform = &uniform{sites, f.faces}
	// The boundary's terms cancel.
	f.uniform.laplacian.Near = append(slices.Clone(f.faces.Near[:len(f.faces.Shifts)]), f.slopes.start(len(f.shifts)))
}

// curvatures returns D times each vector, on the chunk's cells.
func (c *chunk) curvatures(vectors *layers) dense.Matrix {
	points, width := len(c.flow.shifts), vectors.count()
	// Drops ends with the row that is wanted, and the next vector overwrites the others.
	rows := c.rows(&c.weights, width+points-1)
	for v := width - 1; v >= 0; v-- {
		c.flow.uniform.laplacian.Drops(rows.RowRange(v, v+points), vectors.data, vectors.start(v), c.first)
	}
	return rows.RowRange(points-1, rows.Rows)
}

// measureUniform adds the chunk's share of (φ_partner∘φ_lead)ᵀD·vector to the table.
func (c *chunk) measureUniform(table dense.Matrix, vectors *layers) {
	width, drawdown := vectors.count(), &c.flow.drawdown
	curvatures, products := c.curvatures(vectors), c.rows(&c.imbalances, table.Rows)
	for i, lead := range c.patch.leads {
		sparse.SumProducts(products.RowRange(i*width, (i+1)*width), termsAt(curvatures, 0, 0, []int{0}, 1),
			sparse.Terms{Data: drawdown.data, At: []int{drawdown.start(lead) + c.first}})
	}
	dense.Gemm(dense.N, dense.T, -1, products, c.partners(), 1, table)
}

// spreadUniform is the adjoint of measureUniform, short of D.
func (c *chunk) spreadUniform(vectors *layers, table dense.Matrix) {
	width, leads, drawdown := vectors.count(), c.patch.leads, &c.flow.drawdown
	sums := c.rows(&c.imbalances, table.Rows)
	dense.Gemm(dense.N, dense.N, -1, table, c.partners(), 0, sums)
	var sumAt, leadAt [maxLeads]int
	for i, lead := range leads {
		sumAt[i], leadAt[i] = i*width*sums.Stride, drawdown.start(lead)+c.first
	}
	sparse.AddProducts(vectors.view(0, width, c.first, c.first+c.n), termsAt(sums, 0, 0, sumAt[:len(leads)], 1),
		sparse.Terms{Data: drawdown.data, At: leadAt[:len(leads)]})
}

// finishUniform sets field to the transpose of the Jacobian times data, given what
// spreadUniform has left in the vectors.
func (s *sensitivity) finishUniform(field, data dense.Matrix, vectors *layers) {
	f := s.flow
	f.eachSlab(func(_, lo, hi int) {
		f.eachChunk(nil, lo, hi, func(c *chunk) {
			n := min(c.n, hi-c.first)
			field.RowRange(c.first, c.first+n).TransposeFrom(c.curvatures(vectors).ColRange(0, n))
		})
	})
	s.atWells(func(row, cell int, entry float64) { dense.Axpy(field.Row(cell), entry, data.Row(row)) })
}

// atWells visits the entries −½·rate·(q_r∘φ_s + q_s∘φ_r) of a uniform flow's Jacobian.
func (s *sensitivity) atWells(visit func(row, cell int, entry float64)) {
	for row, pair := range s.pairs {
		for end, site := range pair {
			cells, weights := s.flow.uniform.sites.Row(site)
			other := s.flow.drawdown.of(pair[1-end])
			for k, cell := range cells {
				visit(row, int(cell), -s.rates[row]/2*weights[k]*other[cell])
			}
		}
	}
}
