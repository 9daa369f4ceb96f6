package surrogate

import (
	"context"
	"slices"
	"sync"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

const (
	firstBasis = 96
	mostBasis  = 1024
	// A rough basis has a vector for each row of a typical subset, and at least so many. It
	// leaves out the many small patterns, which would outweigh the worst in a sum.
	leastRough = 40
	// basisTolerance is how far the Ritz value of a typical subset may fall short.
	basisTolerance = 0.005
)

// A basis is a set P of orthonormal vectors among which E is sought: the drift,
// and the leading eigenvectors of W^½ΓW^½. A posterior's worst direction lies
// mostly there, since no posterior exceeds the prior but by the drift.
type basis struct {
	constraints dense.Matrix // of W^½P, for the whole pool
	prior       dense.Matrix // PᵀW^½ΓW^½P
	random      []float64    // a vector to start iterations from
	rough       *basis       // a few vectors, for the softened criterion
}

// leading returns the basis of the first so many vectors.
func (b *basis) leading(size int) *basis {
	return &basis{constraints: b.constraints.ColRange(0, size), prior: b.prior.View(0, size, 0, size)}
}

// condition has f follow the vectors from a new base, and sets their covariance given that base.
func (b *basis) condition(covariance *dense.Matrix, f *forms, h *neighbourhood) {
	f.rebase(h, b.constraints)
	covariance.Resize(b.prior.Rows, b.prior.Cols)
	covariance.CopyFrom(b.prior)
	h.factor.addSigned(*covariance, -1, f.innovations)
	covariance.MirrorLower()
}

// A basisCache keeps the bases by their size, and the last choice among them.
type basisCache struct {
	mu      sync.Mutex
	bySize  map[int]*basis
	typical []int
	chosen  *basis
}

// basisFor returns the smallest basis that serves a typical subset.
func (m *Model) basisFor(ctx context.Context, typical []int) (*basis, error) {
	cache := &m.bases
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.chosen != nil && slices.Equal(typical, cache.typical) {
		return cache.chosen, nil
	}
	exact, err := m.Criteria(ctx, typical, []Move{{}})
	if err != nil {
		return nil, err
	}
	if cache.bySize == nil {
		cache.bySize = map[int]*basis{}
	}
	support := m.support()
	// The vectors are held over the target while they are made, and over the pool from then on.
	most := min(mostBasis, len(support), max(2*m.system.P+gram.Batch, int(memory.Limit()/4/8/float64(2*len(support)+m.models*m.system.N))))
	var found, rough *basis
	for size := firstBasis + 2*m.system.P; ; size *= 2 {
		if 3*size > 2*most {
			size = most
		}
		if found = cache.bySize[size]; found == nil {
			if found, err = m.newBasis(ctx, support, size); err != nil {
				return nil, err
			}
			cache.bySize[size] = found
		}
		if rough == nil {
			// The vectors that span the whole support are its unknowns, in no order of variance.
			if rough = found; size < len(support) {
				rough = found.leading(min(size, max(leastRough, len(typical))+2*m.system.P))
			}
		}
		if size == most || m.serves(found, typical, exact[0]) {
			break
		}
	}
	chosen := *found
	chosen.rough = rough
	cache.typical, cache.chosen = slices.Clone(typical), &chosen
	return &chosen, nil
}

// serves reports whether a basis comes close to a subset's E, if that is finite.
func (m *Model) serves(b *basis, rows []int, exact posterior.Criteria) bool {
	ritz := m.scorer(&worstVariance{basis: b}).Score(rows, []Move{{}})[0]
	return ritz.MissingDrift > 0 || ritz.Criterion >= (1-basisTolerance)*exact.E
}

// support lists the unknowns that have weight.
func (m *Model) support() (unknowns []int) {
	for i, w := range m.target.Weights {
		if w > 0 {
			unknowns = append(unknowns, i)
		}
	}
	return unknowns
}

// newBasis makes a basis by subspace iteration. Its vectors have a row for each
// unknown of the support.
func (m *Model) newBasis(ctx context.Context, support []int, size int) (*basis, error) {
	vectors, image := dense.New(len(support), size), dense.New(len(support), size)
	if size == len(support) {
		vectors.AddDiagonal(1)
	} else {
		gram.Signs(vectors, seed.Stream(m.seed, "basis", 0))
		for range 2 {
			if err := m.weightedPrior(ctx, image, nil, vectors, support); err != nil {
				return nil, err
			}
			m.leadWithDrift(image, support)
			dense.Orthonormalize(image, 0)
			vectors, image = image, vectors
		}
	}
	b := &basis{constraints: dense.New(m.system.N+m.system.P, size), random: make([]float64, size)}
	if err := m.weightedPrior(ctx, image, &b.constraints, vectors, support); err != nil {
		return nil, err
	}
	m.matrices.restrict(b.constraints.RowRange(0, m.system.N))
	b.prior = dense.Mul(dense.T, dense.N, vectors, image)
	rng := seed.Stream(m.seed, "basis", 1)
	for i := range b.random {
		b.random[i] = rng.NormFloat64()
	}
	return b, nil
}

// leadWithDrift overwrites the first columns with the drift's fields and coefficients.
func (m *Model) leadWithDrift(vectors dense.Matrix, support []int) {
	s := m.system
	for i, unknown := range support {
		row := vectors.Row(i)
		if unknown < s.M {
			copy(row, s.Drift.Row(unknown))
			dense.Scale(row[:s.P], m.target.Roots[unknown])
		} else {
			clear(row)
			row[s.P+unknown-s.M] = 1
		}
	}
}

// weightedPrior sets dst = W^½ΓW^½·vectors and, unless it is nil, their block of the constraints.
func (m *Model) weightedPrior(ctx context.Context, dst dense.Matrix, constraints *dense.Matrix, vectors dense.Matrix, support []int) error {
	s, roots := m.system, m.target.Roots
	cells, _ := slices.BinarySearch(support, s.M)
	dst.Zero()
	return s.Stream(ctx, "directions for E", vectors.Cols, func(lo, hi int, field dense.Matrix) {
		from, to := vectors.ColRange(lo, hi), dst.ColRange(lo, hi)
		field.Zero()
		for i, cell := range support[:cells] {
			dense.Axpy(field.Row(cell), roots[cell], from.Row(i))
		}
		if constraints == nil {
			s.Smooth(field)
		} else {
			part := constraints.ColRange(lo, hi)
			for i, unknown := range support[cells:] {
				dense.Axpy(part.Row(s.N+unknown-s.M), roots[unknown], from.Row(cells+i))
			}
			s.Constrain(part, field)
		}
		for i, cell := range support[:cells] {
			dense.Axpy(to.Row(i), roots[cell], field.Row(cell))
		}
	})
}
