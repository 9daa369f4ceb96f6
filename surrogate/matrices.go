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
func newMatrices(ctx context.Context, s *gram.System, t *gram.Target, o Options) (matrices, error) {
	most := min(o.MaxExact, gram.WholeRows(o.Models))
	if c, ok := s.Combination(); ok && c.Basis.N <= most {
		basis, err := newWhole(ctx, c.Basis, t)
		return combined{basis, c.Weights, c.Scale}, err
	}
	if s.N <= most {
		return newWhole(ctx, s, t)
	}
	return dominantModes(ctx, s, t, o)
}

// wholeMatrices are K and B themselves.
type wholeMatrices struct{ k, b dense.Matrix }

func newWhole(ctx context.Context, s *gram.System, t *gram.Target) (w wholeMatrices, err error) {
	w.k, w.b, err = s.Matrices(ctx, t.Weights[:s.M])
	return w, err
}

func (wholeMatrices) restrict(dense.Matrix) {}
func (wholeMatrices) exact() bool           { return true }
func (w wholeMatrices) factorable() int     { return w.k.Rows }

func (w wholeMatrices) reader() reader {
	return func(k, b dense.Matrix, rows, cols []int) {
		pick(k, w.k, rows, cols)
		pick(b, w.b, rows, cols)
	}
}

// pick sets dst = src[rows, cols], if dst has any rows. It waits on memory, so it
// reads four rows at a time.
func pick(dst, src dense.Matrix, rows, cols []int) {
	i := 0
	for ; i+4 <= dst.Rows; i += 4 {
		n := src.Cols
		from0, from1, from2, from3 := src.Row(rows[i])[:n], src.Row(rows[i+1])[:n], src.Row(rows[i+2])[:n], src.Row(rows[i+3])[:n]
		n = len(cols)
		to0, to1, to2, to3 := dst.Row(i)[:n], dst.Row(i + 1)[:n], dst.Row(i + 2)[:n], dst.Row(i + 3)[:n]
		for j, c := range cols {
			to0[j], to1[j], to2[j], to3[j] = from0[c], from1[c], from2[c], from3[c]
		}
	}
	for ; i < dst.Rows; i++ {
		from, to := src.Row(rows[i]), dst.Row(i)
		for j, c := range cols {
			to[j] = from[c]
		}
	}
}
