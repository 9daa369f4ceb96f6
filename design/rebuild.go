package design

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// A rebuilder scores by running the engine afresh, with the same random numbers
// for every set of rows. It remembers each answer, and is safe to share.
type rebuilder struct {
	problem Problem
	fail    func(error) // ends the search
	known   sync.Map    // question → posterior.Value
}

type question struct {
	criterion posterior.Criterion
	rows      [sha256.Size]byte
}

func (r *rebuilder) scorer(ctx context.Context, c posterior.Criterion, _ []int) (scorer, error) {
	return rebuildScorer{r, ctx, c}, nil
}

func (r *rebuilder) tariff(n int) tariff {
	rows, cells := float64(n+1), float64(r.problem.Prior.Covariance.Len())
	return tariff{move: float64(r.problem.caseCount()) * (50 + rows*cells/50 + rows*rows*rows/5000)}
}

// value returns worst if the engine fails or ctx ends.
func (r *rebuilder) value(ctx context.Context, rows []int, c posterior.Criterion) posterior.Value {
	var text []byte
	for _, row := range rows {
		text = binary.AppendUvarint(text, uint64(row))
	}
	q := question{c, sha256.Sum256(text)}
	if v, ok := r.known.Load(q); ok {
		return v.(posterior.Value)
	}
	v, err := r.problem.value(ctx, rows, c)
	if err != nil {
		r.fail(err)
		return worst
	}
	r.known.Store(q, v)
	return v
}

type rebuildScorer struct {
	*rebuilder
	ctx       context.Context
	criterion posterior.Criterion
}

func (s rebuildScorer) Score(base []int, moves []surrogate.Move) []posterior.Value {
	values := slices.Repeat([]posterior.Value{worst}, len(moves))
	s.problem.sideBySide(len(moves), func(i int) {
		if s.ctx.Err() == nil {
			values[i] = s.value(s.ctx, moved(base, moves[i]), s.criterion)
		}
	})
	return values
}

func (s rebuildScorer) Best(base []int, moves []surrogate.Move, bar posterior.Value) (int, posterior.Value) {
	return least(s.Score(base, moves), bar)
}

// moved returns the rows after a move, ascending.
func moved(base []int, m surrogate.Move) []int {
	rows := slices.DeleteFunc(slices.Concat(base, m.Add), func(row int) bool { return slices.Contains(m.Drop, row) })
	slices.Sort(rows)
	return rows
}
