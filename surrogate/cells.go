package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/memory"
)

const (
	// A watch holds from fewestWatched to mostWatched cells, and between those as
	// many as make watchValues covariances with the pool.
	fewestWatched = 64
	mostWatched   = 1 << 16
	watchValues   = 32 << 20
	// sampledCells stand for the target in a softened G.
	sampledCells = 2048
)

// A watch is the cells over which a Scorer takes G: the whole target if that fits.
// The first sampledCells of them are spread over all of it.
type watch struct {
	constraints dense.Matrix // a column for each cell, for the whole pool
	prior       []float64    // their variances
}

// A watchCache makes the watch once.
type watchCache struct {
	mu    sync.Mutex
	ready *watch
}

// cells lists the cells of the target.
func (m *Model) cells() []int {
	support := m.support()
	end, _ := slices.BinarySearch(support, m.system.M)
	return support[:end]
}

// watch takes a product with Γ for each cell or each measurement, whichever are fewer.
func (m *Model) watch(ctx context.Context) (*watch, error) {
	m.watched.mu.Lock()
	defer m.watched.mu.Unlock()
	if m.watched.ready != nil {
		return m.watched.ready, nil
	}
	s := m.system
	values := min(watchValues, memory.Limit()/8/8/float64(m.models))
	cells := m.chooseCells(min(max(int(values)/(s.N+s.P+1), fewestWatched), mostWatched))
	if err := memory.Check("design.criterion", "criterion G", 8*float64(m.models)*float64(s.N+s.P)*float64(len(cells))); err != nil {
		return nil, err
	}
	w := &watch{dense.New(s.N+s.P, len(cells)), operator.Pick(s.Covariance.Diagonal(), cells)}
	data := w.constraints.RowRange(0, s.N)
	for j, cell := range cells {
		for i, x := range s.Drift.Row(cell) {
			w.constraints.Set(s.N+i, j, x)
		}
	}
	const stage = "covariance with the target"
	var err error
	if s.N < len(cells) {
		err = s.Stream(ctx, stage, s.N, func(lo, hi int, field dense.Matrix) {
			s.SpreadRows(field, lo, hi)
			picked := dense.New(len(cells), hi-lo)
			picked.Gather(field, cells)
			data.RowRange(lo, hi).TransposeFrom(picked)
		})
	} else {
		err = s.Stream(ctx, stage, len(cells), func(lo, hi int, field dense.Matrix) {
			field.Zero()
			for j, cell := range cells[lo:hi] {
				field.Set(cell, j, 1)
			}
			s.Smooth(field)
			s.Measure(data.ColRange(lo, hi), field)
		})
	}
	if err != nil {
		return nil, err
	}
	m.matrices.restrict(data)
	m.watched.ready = w
	return w, nil
}

// chooseCells returns at most so many cells of the target. The largest variance
// tends to lie on its rim, whose cells are those least correlated with the rest of
// it. So an eighth of a sample comes from there, and the rest is spread evenly by
// the golden ratio.
func (m *Model) chooseCells(most int) []int {
	cells := m.cells()
	sample := min(most, sampledCells)
	if len(cells) <= sample {
		return cells
	}
	company, variance := dense.New(m.system.M, 1), m.system.Covariance.Diagonal()
	for _, i := range cells {
		company.Data[i] = 1
	}
	m.system.Smooth(company)
	turn := make([]float64, m.system.M) // when a cell is taken, from 0 to 1
	for n, i := range cells {
		_, turn[i] = math.Modf(float64(n+1) * math.Phi)
		company.Data[i] /= max(variance[i], math.SmallestNonzeroFloat64)
	}
	by := func(key []float64) func(a, b int) int {
		return func(a, b int) int { return cmp.Or(cmp.Compare(key[a], key[b]), a-b) }
	}
	slices.SortFunc(cells, by(company.Data))
	for n, i := range cells[:len(cells)/8] {
		// The outermost are sure to be taken, and those further in ever less so.
		turn[i] *= min(1, 4*float64(n)/float64(len(cells)))
	}
	slices.SortFunc(cells, by(turn))
	cells = cells[:min(most, len(cells))]
	slices.Sort(cells[:sample])
	slices.Sort(cells[sample:])
	return cells
}
