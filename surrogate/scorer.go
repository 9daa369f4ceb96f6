package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/posterior"
)

// A Move leads from a base to one of its neighbours. The zero Move stays.
type Move struct {
	Drop []int // rows that leave the base
	Add  []int // rows that join it
}

// appendRows appends the subset that the move leads to.
func (m Move) appendRows(rows, base []int) []int {
	for _, r := range base {
		if !slices.Contains(m.Drop, r) {
			rows = append(rows, r)
		}
	}
	return append(rows, m.Add...)
}

// A criterion follows one value through a base, then a removal from it, then
// changes on top of that removal. It may stop short at a lower bound of a value
// that is not below bar.
type criterion interface {
	// fresh returns the same criterion with storage of its own.
	fresh() criterion
	// weighted reports whether it needs entries of B.
	weighted() bool
	rebase(h *neighbourhood)
	// residual returns b's field of that name, given its columns of B if weighted.
	residual(h *neighbourhood, b border, weighted dense.Matrix) dense.Matrix
	remove(h *neighbourhood, r *removal)
	// removed returns the value after the removal alone.
	removed(bar float64) float64
	// changed may overwrite c.root.
	changed(c *change, r *removal, bar float64) float64
}

// A Scorer scores subsets by one criterion. It keeps its last base and the rows
// bordered on it, so it serves one goroutine and is best used again and again.
//
// For a base of n rows, a new base costs O(n³), each distinct added row O(n²), and
// then each move O(n) for each pair of an added and a dropped row. Moves that drop
// the same rows should be adjacent. Where the base, or what a move leaves of it,
// cannot identify the drift, each move costs as much as a new base.
type Scorer struct {
	neighbourhood
	criterion criterion
	own       factor
	removal   removal
	change    change

	direct     *Scorer // for moves that cannot be bordered
	directRows []int
}

// Scorer returns a scorer for one criterion. For E, typical is a subset like those
// that will be scored: the Rayleigh–Ritz basis grows until it is right there to
// 0.5%, or reaches 1,024 vectors. The other criteria ignore it. G is taken over as
// many cells of the target as fit in 256 MB with the pool, and is otherwise a lower bound.
func (m *Model) Scorer(ctx context.Context, c posterior.Criterion, typical ...int) (*Scorer, error) {
	switch c {
	case posterior.A:
		return m.scorer(m.meanVariance()), nil
	case posterior.C:
		return m.scorer(m.predictionVariance()), nil
	case posterior.D:
		return m.scorer(new(entropy)), nil
	case posterior.E:
		basis, err := m.basisFor(ctx, typical)
		if err != nil {
			return nil, err
		}
		return m.scorer(&worstVariance{basis: basis}), nil
	case posterior.G:
		watch, err := m.watch(ctx)
		if err != nil {
			return nil, err
		}
		return m.scorer(&peakVariance{watch: watch}), nil
	}
	return nil, criteria.Check(c)
}

func (m *Model) scorer(c criterion) *Scorer {
	return &Scorer{criterion: c, neighbourhood: neighbourhood{
		model: m, read: m.reader(), places: make([]place, m.system.N), byHash: map[uint64]int{},
	}}
}

// Score returns the value of each move from the base.
func (s *Scorer) Score(base []int, moves []Move) []posterior.Value {
	values, bar := make([]posterior.Value, len(moves)), worst
	s.each(base, moves, &bar, func(i int, v posterior.Value, _ *Scorer) { values[i] = v })
	return values
}

// Best returns the first of the best moves with its value, or −1 and bar if none
// is less than bar. For E and G it is far quicker than Score.
func (s *Scorer) Best(base []int, moves []Move, bar posterior.Value) (int, posterior.Value) {
	best := -1
	s.each(base, moves, &bar, func(i int, v posterior.Value, _ *Scorer) {
		if v.Less(bar) {
			best, bar = i, v
		}
	})
	return best, bar
}

// worst is the bar that every value passes.
var worst = posterior.Value{MissingDrift: math.MaxInt, Criterion: math.Inf(1)}

// each visits the moves in order, with the scorer whose state belongs to the move.
// Values that are not less than *bar may be lower bounds.
func (s *Scorer) each(base []int, moves []Move, bar *posterior.Value, visit func(i int, v posterior.Value, by *Scorer)) {
	// A bordered row keeps some four values for each of the base's, so the moves are
	// taken in lots that fit.
	most := max(modeChunk, s.model.keptLimit/(4*len(base)+1))
	for from, to := 0, 0; ; from = to {
		for rows := 0; to < len(moves) && rows < most; to++ {
			rows += len(moves[to].Add)
		}
		s.lot(base, moves[from:to], bar, func(i int, v posterior.Value, by *Scorer) { visit(from+i, v, by) })
		if to == len(moves) {
			return
		}
	}
}

// lot is each for moves whose rows are all bordered at once.
func (s *Scorer) lot(base []int, moves []Move, bar *posterior.Value, visit func(i int, v posterior.Value, by *Scorer)) {
	firm := s.rebase(base) && s.factor.firm(s.model)
	if firm {
		s.extend(moves, s.criterion)
	}
	removed := false
	for i, move := range moves {
		if firm && (i == 0 || !slices.Equal(move.Drop, moves[i-1].Drop)) {
			removed = s.remove(move.Drop)
		}
		if removed {
			if v, ok := s.add(move.Add, limit(*bar, 0)); ok {
				visit(i, posterior.Value{Criterion: v}, s)
				continue
			}
		}
		v := s.scoreDirectly(base, move, *bar)
		visit(i, v, s.direct)
	}
}

// limit returns the criterion that a subset with so much missing drift must beat.
func limit(bar posterior.Value, missing int) float64 {
	if missing < bar.MissingDrift {
		return math.Inf(1)
	}
	return bar.Criterion
}

// rebase reports false if the base cannot be factored.
func (s *Scorer) rebase(base []int) bool {
	if s.factor != nil && slices.Equal(base, s.factor.rows) && s.kept.used < s.model.keptLimit+2*len(base)*len(base) {
		return true
	}
	s.forget()
	if s.own.compute(s.model, s.read, base) != nil {
		return false
	}
	s.adopt(&s.own)
	return true
}

// adopt takes up a factored base after forget.
func (s *Scorer) adopt(f *factor) {
	s.settle(f)
	s.criterion.rebase(&s.neighbourhood)
}

func (s *Scorer) remove(rows []int) bool {
	if !s.removal.compute(&s.neighbourhood, rows) {
		return false
	}
	s.criterion.remove(&s.neighbourhood, &s.removal)
	return true
}

func (s *Scorer) add(rows []int, bar float64) (value float64, ok bool) {
	if len(rows) == 0 {
		s.change.addition = nil
		return s.criterion.removed(bar), true
	}
	if !s.change.compute(s.addition(rows, s.criterion), &s.removal) {
		return 0, false
	}
	return s.criterion.changed(&s.change, &s.removal, bar), true
}

// scoreDirectly makes the move's subset a base of its own.
func (s *Scorer) scoreDirectly(base []int, move Move, bar posterior.Value) posterior.Value {
	if s.direct == nil {
		s.direct = s.model.scorer(s.criterion.fresh())
	}
	d := s.direct
	s.directRows = move.appendRows(s.directRows[:0], base)
	if !d.rebase(s.directRows) {
		return worst
	}
	d.remove(nil)
	v, _ := d.add(nil, limit(bar, d.factor.drift.Missing))
	return posterior.Value{MissingDrift: d.factor.drift.Missing, Criterion: v}
}
