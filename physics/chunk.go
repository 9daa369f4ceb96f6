package physics

import (
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
)

const (
	chunkCells = 3 * sparse.Run
	group      = 4                  // the leads or vectors that the stencil kernel takes at once
	maxPoints  = len(sideNames) + 1 // in a stencil
)

// A chunk is one patch on a run of cells that is short enough to stay in the cache.
// Its matrices have a column for each cell.
type chunk struct {
	flow     *flow
	patch    *patch
	first, n int // the cells

	weights    dense.Matrix // a row for each lead and point of the stencil
	imbalances dense.Matrix // a row for each lead and vector: A′(x)φ, or its adjoint
	gathered   dense.Matrix // a row for each partner
}

var chunks = sync.Pool{New: func() any { return new(chunk) }}

// eachChunk runs body on the cells [lo, hi) in order.
func (f *flow) eachChunk(p *patch, lo, hi int, body func(*chunk)) {
	c := chunks.Get().(*chunk)
	c.flow, c.patch = f, p
	for c.first = lo; c.first < hi; c.first += chunkCells {
		c.n = min(chunkCells, f.padded()-c.first)
		body(c)
	}
	c.flow, c.patch = nil, nil
	chunks.Put(c)
}

// findStencils fills in the weights.
func (c *chunk) findStencils() {
	points := len(c.flow.shifts)
	weights := c.rows(&c.weights, len(c.patch.leads)*points)
	for i, lead := range c.patch.leads {
		c.flow.stencil(weights.RowRange(i*points, (i+1)*points), lead, c.first)
	}
}

// rows gives storage the given number of rows, and views the chunk's cells in it.
func (c *chunk) rows(storage *dense.Matrix, count int) dense.Matrix {
	storage.Resize(count, staggered(chunkCells))
	return storage.ColRange(0, c.n)
}

// partners returns the drawdown of each partner.
func (c *chunk) partners() dense.Matrix {
	sites, all := c.patch.partners, &c.flow.drawdown
	drawdown := all.view(0, all.count(), c.first, c.first+c.n)
	if operator.Consecutive(sites) {
		return drawdown.RowRange(sites[0], sites[0]+len(sites))
	}
	gathered := c.rows(&c.gathered, len(sites))
	gathered.Gather(drawdown, sites)
	return gathered
}

// measure adds the chunk's share of φ_partnerᵀ A′(vector) φ_lead to the table.
func (c *chunk) measure(table dense.Matrix, vectors *layers) {
	if c.flow.uniform != nil {
		c.measureUniform(table, vectors)
		return
	}
	c.findStencils()
	shifts, width, leads := c.flow.shifts, vectors.count(), len(c.patch.leads)
	imbalances := c.rows(&c.imbalances, table.Rows)
	var weightAt, vectorAt [maxPoints]int
	for j, shift := range shifts {
		weightAt[j], vectorAt[j] = j*c.weights.Stride, vectors.margin+c.first+shift
	}
	for lead := 0; lead < leads; lead += group {
		weights := termsAt(c.weights, lead*len(shifts), 0, weightAt[:len(shifts)], len(shifts))
		for v := range width {
			byLead := dense.Matrix{Rows: min(group, leads-lead), Cols: c.n, Stride: width * imbalances.Stride,
				Data: imbalances.Data[(lead*width+v)*imbalances.Stride:]}
			sparse.SumProducts(byLead, weights, sparse.Terms{Data: vectors.data[v*vectors.stride:], At: vectorAt[:len(shifts)]})
		}
	}
	dense.Gemm(dense.N, dense.T, 1, imbalances, c.partners(), 1, table)
}

// spread is the adjoint of measure: it adds to the vectors.
func (c *chunk) spread(vectors *layers, table dense.Matrix) {
	if c.flow.uniform != nil {
		c.spreadUniform(vectors, table)
		return
	}
	c.findStencils()
	shifts, width, leads := c.flow.shifts, vectors.count(), len(c.patch.leads)
	imbalances := c.rows(&c.imbalances, table.Rows)
	dense.Gemm(dense.N, dense.N, 1, table, c.partners(), 0, imbalances)
	var weightAt, imbalanceAt [maxLeads]int
	for lead := range leads {
		weightAt[lead], imbalanceAt[lead] = lead*len(shifts)*c.weights.Stride, lead*width*imbalances.Stride
	}
	// One run of a group's imbalances stays in the first-level cache for all the shifts.
	for v := 0; v < width; v += group {
		for at := 0; at < c.n; at += sparse.Run {
			imbalance := termsAt(imbalances, v, at, imbalanceAt[:leads], 1)
			for j, shift := range shifts {
				lo := c.first + at + shift
				targets := vectors.view(v, min(v+group, width), lo, lo+sparse.Run)
				sparse.AddProducts(targets, imbalance, termsAt(c.weights, j, at, weightAt[:leads], 0))
			}
		}
	}
}

// termsAt returns the terms that lie at the given offsets from entry (i, j) of m,
// and step rows further down for each row of a result.
func termsAt(m dense.Matrix, i, j int, offsets []int, step int) sparse.Terms {
	return sparse.Terms{Data: m.Data[i*m.Stride+j:], At: offsets, Stride: step * m.Stride}
}
