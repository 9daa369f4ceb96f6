package surrogate

import (
	"context"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// matrices give the entries of K and B: stored whole, from those of a smaller
// basis, or from the dominant modes. A Model asks for nothing but blocks of
// entries, so an implementation may also compute them when they are first read.
type matrices interface {
	// reader returns a source of entries for one goroutine.
	reader() reader
	// restrict replaces HΓz by what it is under the matrices' own approximation of H.
	restrict(covariances dense.Matrix)
	// exact reports whether the entries are right up to rounding.
	exact() bool
	// factorable is the size of the largest subset that is better factored from
	// these entries than handed to the engine.
	factorable() int
}

// A reader sets k to K[rows, cols] and b to B[rows, cols]. It skips a matrix that has no rows.
type reader func(k, b dense.Matrix, rows, cols []int)

// newMatrices takes the first form that suits the pool and fits its share of memory.
func (m *Model) newMatrices(ctx context.Context, o Options) (matrices, error) {
	s, t, most := m.system, m.target, min(o.MaxExact, gram.WholeRows(o.Models))
	if c, ok := s.Combination(); ok && c.Basis.N <= most {
		k, b, err := c.Basis.Matrices(ctx, t.Weights[:s.M])
		return combined{k, b, c.Weights, c.Scale}, err
	}
	if s.N > most {
		return dominantModes(ctx, s, t, o)
	}
	weights := t.Weights[:s.M]
	if m.tolerance > 0 && s.N >= gram.LeastPatterned {
		// B could not bear single precision, so K takes it only where patterns stand for B.
		quick, err := s.Rounded(ctx, roundingShare*m.tolerance)
		if err != nil {
			return nil, err
		}
		if m.patterns, err = m.findPatterns(ctx, quick); err != nil {
			return nil, err
		}
		if m.patterns != nil {
			s, weights = quick, nil
		}
	}
	k, b, err := s.Staircases(ctx, weights)
	return wholeMatrices{k, b}, err
}

// roundingShare is the part of the tolerance by which rounding may change an entry of K. No
// variance then changes by much more, relatively, since I + K ≥ I.
const roundingShare = 0.3

// wholeMatrices are K and, unless the model has patterns, B.
type wholeMatrices struct{ k, b dense.Staircase }

func (wholeMatrices) restrict(dense.Matrix) {}
func (wholeMatrices) exact() bool           { return true }
func (w wholeMatrices) factorable() int     { return w.k.Order() }

func (w wholeMatrices) reader() reader {
	var block dense.Selection
	return func(k, b dense.Matrix, rows, cols []int) {
		block.Select(rows, cols)
		block.Copy(k, w.k)
		block.Copy(b, w.b)
	}
}
