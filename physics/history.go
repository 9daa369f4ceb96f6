package physics

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

// A history is the Jacobian of transient flow.
//
// In the Laplace domain a measurement's derivative is −u_r(p)ᵀA′(x)u_s(p), as in
// steady flow, and a row is a sum of those over the nodes p of a contour. The
// drawdown alone needs none of this, so it waits for the first product. Then the
// entries are formed if they fit; otherwise the transforms u(p) are kept, and each
// product takes some four times the nodes as long as a steady one.
type history struct {
	aquifer *aquifer
	modes   *modes
	nodes   []complex128
	pairs   [][2]int
	times   []float64
	weights dense.Matrix // for each row, of the real and the imaginary part at each node
	cols    int

	mu    sync.Mutex
	ready prior.Operator
}

func newHistory(a *aquifer, m *modes, nodes []complex128, pairs [][2]int, times []float64, weights dense.Matrix) *history {
	return &history{aquifer: a, modes: m, nodes: nodes, pairs: pairs, times: times, weights: weights, cols: a.domain.len()}
}

func (h *history) Dims() (rows, cols int)           { return len(h.pairs), h.cols }
func (h *history) Rows(rows []int) prior.Operator   { return operator.Rows(h.operator(), rows) }
func (h *history) Apply(dst, x *mat.Dense)          { h.operator().Apply(dst, x) }
func (h *history) ApplyTranspose(dst, y *mat.Dense) { h.operator().ApplyTranspose(dst, y) }

func (h *history) operator() prior.Operator {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ready == nil {
		_ = h.build(context.Background()) // only a context can stop it
	}
	return h.ready
}

// Prepare does the work of the first product, if it fits in memory.
func (h *history) Prepare(ctx context.Context) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ready != nil {
		return nil
	}
	what := fmt.Sprintf("the sensitivity of %d readings to %d cells", len(h.pairs), h.cols)
	held := heldBytes(h.aquifer.mesh, h.modes.snapshots.Rows)
	if err := memory.Check("domain.cells", what, held+min(h.sizes())); err != nil {
		return err
	}
	return h.build(ctx)
}

// sizes returns the bytes of the entries, and of the transforms.
func (h *history) sizes() (entries, transforms float64) {
	return 8 * float64(len(h.pairs)) * float64(h.cols),
		8 * float64(h.weights.Cols*h.modes.atSites.Rows) * float64(h.aquifer.len())
}

func (h *history) build(ctx context.Context) (err error) {
	if entries, transforms := h.sizes(); entries <= max(transforms, memory.Limit()/4) {
		h.ready, err = h.tabulate(ctx)
	} else {
		h.ready, err = h.transform(ctx)
	}
	if err == nil {
		h.aquifer, h.modes = nil, nil
	}
	return err
}

// transform keeps each part of each transform as the drawdown of a site of its own.
func (h *history) transform(ctx context.Context) (prior.Operator, error) {
	const cellsAtOnce = 1 << 12
	a, multiples := h.aquifer, h.modes.transforms(h.nodes)
	f := newFlow(a, multiples.Rows)
	for lo := 0; lo < a.len(); lo += cellsAtOnce {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		hi := min(lo+cellsAtOnce, a.len())
		dense.Gemm(dense.N, dense.N, 1, multiples, h.modes.snapshots.ColRange(lo, hi), 0, f.drawdown.view(0, multiples.Rows, lo, hi))
	}
	return a.fold(newSuperposition(f, h.pairs, h.weights)), nil
}

// A superposition is a history whose rows are sums of a steady sensitivity's.
type superposition struct {
	steady  *sensitivity
	sums    *sparse.CSR
	pairs   [][2]int
	weights dense.Matrix
}

// newSuperposition gives each distinct pair four steady rows at each node, since
// (a + ib)(c + id) = ac − bd + i(ad + bc).
func newSuperposition(f *flow, pairs [][2]int, weights dense.Matrix) *superposition {
	parts, starts := weights.Cols, map[[2]int]int{}
	var steady [][2]int
	var rows, cols []int32
	var entries []float64
	for row, pair := range pairs {
		if _, known := starts[pair]; !known {
			starts[pair] = len(steady)
			for k := 0; k < parts; k += 2 {
				s, r := pair[0]*parts+k, pair[1]*parts+k
				steady = append(steady, [2]int{s, r}, [2]int{s + 1, r + 1}, [2]int{s, r + 1}, [2]int{s + 1, r})
			}
		}
		for k, w := 0, weights.Row(row); k < parts; k += 2 {
			for j, entry := range [...]float64{w[k], -w[k], w[k+1], w[k+1]} {
				rows, cols, entries = append(rows, int32(row)), append(cols, int32(starts[pair]+2*k+j)), append(entries, entry)
			}
		}
	}
	return &superposition{
		steady: newSensitivity(f, steady, slices.Repeat([]float64{1}, len(steady))),
		sums:   sparse.FromTriplets(len(pairs), len(steady), rows, cols, entries),
		pairs:  pairs, weights: weights,
	}
}

func (s *superposition) Dims() (rows, cols int) { return len(s.pairs), s.steady.flow.len() }

func (s *superposition) Rows(rows []int) prior.Operator {
	weights := dense.New(len(rows), s.weights.Cols)
	weights.Gather(s.weights, rows)
	return newSuperposition(s.steady.flow, operator.Pick(s.pairs, rows), weights)
}

func (s *superposition) Apply(dst, x *mat.Dense) {
	data, _ := operator.Blocks(s, dst, x)
	terms := operator.Borrow(len(s.steady.pairs), data.Cols)
	defer operator.Return(terms)
	s.steady.Apply(terms.Mat(), x)
	s.sums.Apply(dst, terms.Mat())
}

func (s *superposition) ApplyTranspose(dst, y *mat.Dense) {
	data, _ := operator.Blocks(s, y, dst)
	terms := operator.Borrow(len(s.steady.pairs), data.Cols)
	defer operator.Return(terms)
	s.sums.ApplyTranspose(terms.Mat(), y)
	s.steady.ApplyTranspose(dst, terms.Mat())
}
