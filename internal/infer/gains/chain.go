package gains

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

// A Chain weighs small sets of measurements together, without changing its state.
// They are differences between some nodes, and each node is a signed sum of rows of
// the basis, as the voltage at an electrode is during one injection.
type Chain struct {
	state *State
	cases []chainCase
	links []Link
	gains []float64 // of the first links, from none
}

// A Link is a measurement of the pool that is, but for its sign, one node less another.
type Link struct{ Row, From, To int }

type chainCase struct {
	*belief
	nodeP, nodeG dense.Matrix // P and G between the nodes
	// The rows of innovations are the combinations of the links that are independent,
	// with variance 1, and linkG is G between the links.
	innovations, linkG dense.Matrix
	onP, onG, weights  []float64 // of the link last tried
	last               moments
}

// NewChain returns an empty chain of at most so many links.
func (s *State) NewChain(most int) *Chain {
	c := &Chain{state: s}
	for _, b := range s.beliefs {
		b.settle()
		b.chained = true
		c.cases = append(c.cases, chainCase{
			belief: b, innovations: dense.New(most, most), linkG: dense.New(most, most),
			onP: make([]float64, most), onG: make([]float64, most), weights: make([]float64, most),
		})
	}
	return c
}

// Focus empties the chain and sets its nodes, under the state as it is now.
func (c *Chain) Focus(nodes []Terms) {
	c.links, c.gains = c.links[:0], append(c.gains[:0], 0)
	for k := range c.cases {
		own := &c.cases[k]
		between(&own.nodeP, own.p, own.us(), own.a.RowRange(0, own.waiting), nodes)
		if own.Aim != nil {
			between(&own.nodeG, own.g, own.uw.RowRange(0, 2*own.waiting), own.wu.RowRange(0, 2*own.waiting), nodes)
		}
	}
}

// between sets dst to the symmetric matrix a − leftᵀ·right between some nodes.
func between(dst *dense.Matrix, a, left, right dense.Matrix, nodes []Terms) {
	dst.Resize(len(nodes), len(nodes))
	for i, node := range nodes {
		to := dst.Row(i)[:i+1]
		clear(to)
		for k, row := range node {
			if row < 0 {
				continue
			}
			from := a.Row(int(row))
			for j := range to {
				to[j] += signs[k] * nodes[j].of(from)
			}
		}
		for j, v := range to {
			dst.Set(j, i, v)
		}
	}
	if left.Rows > 0 {
		r := rows{nodes, slices.Repeat([]float64{1}, len(nodes))}
		dense.Gemm(dense.T, dense.N, -1, r.after(left), r.after(right), 1, *dst)
	}
}

// Links returns the links, which are valid until the chain changes.
func (c *Chain) Links() []Link { return c.links }

// Gain returns the fall of the criterion if all the links were measured.
func (c *Chain) Gain() float64 { return c.gains[len(c.links)] }

// Truncate keeps the first n links.
func (c *Chain) Truncate(n int) { c.links, c.gains = c.links[:n], c.gains[:n+1] }

// Try returns what one more link would add to the gain, for k² operations with k links.
func (c *Chain) Try(l Link) (gain float64) {
	c.state.Evaluations++
	for k := range c.cases {
		own := &c.cases[k]
		own.try(c.links, l)
		gain += own.gain(own.last, 1)
	}
	return gain
}

// Push adds a link.
func (c *Chain) Push(l Link) {
	c.gains = append(c.gains, c.Gain()+c.Try(l))
	n := len(c.links)
	for k := range c.cases {
		own := &c.cases[k]
		norm := 1 / math.Sqrt(1+max(own.last.v, 0))
		for j := range n {
			own.innovations.Set(n, j, -norm*own.weights[j])
			own.linkG.Set(n, j, own.onG[j])
			own.linkG.Set(j, n, own.onG[j])
		}
		own.innovations.Set(n, n, norm)
		own.linkG.Set(n, n, own.onG[n])
	}
	c.links = append(c.links, l)
}

// try sets last to the moments of a link, given the links before it.
func (c *chainCase) try(before []Link, l Link) {
	n := len(before)
	c.covariances(c.onP, c.nodeP, before, l)
	weights := c.weights[:n]
	clear(weights)
	c.last = moments{v: c.onP[n]}
	for i := range n {
		row, along := c.innovations.Row(i)[:i+1], 0.0
		for j, v := range row {
			along += v * c.onP[j]
		}
		for j, v := range row {
			weights[j] += along * v
		}
		c.last.v -= along * along
	}
	if c.Aim == nil {
		return
	}
	c.covariances(c.onG, c.nodeG, before, l)
	c.last.g = c.onG[n]
	for i, w := range weights {
		sum := -2 * c.onG[i]
		for j, v := range c.linkG.Row(i)[:n] {
			sum += v * weights[j]
		}
		c.last.g += w * sum
	}
}

// covariances sets dst to those of a link with the links before it, and then with itself.
func (c *chainCase) covariances(dst []float64, nodes dense.Matrix, before []Link, l Link) {
	from, to, scale := nodes.Row(l.From), nodes.Row(l.To), c.Scale[l.Row]
	with := func(m Link) float64 {
		return scale * c.Scale[m.Row] * (from[m.From] - from[m.To] - to[m.From] + to[m.To])
	}
	for j, m := range before {
		dst[j] = with(m)
	}
	dst[len(before)] = with(l)
}
