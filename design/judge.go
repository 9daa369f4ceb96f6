package design

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

const (
	// margin is the relative difference below which two values tie. It lies
	// above the rounding by which two routes to one layout differ.
	margin = 1e-9
	// movesPerCall bounds the work between two looks at the context.
	movesPerCall = 2048
)

// A judge scores changes to layouts, by turning items into rows for a scorer.
// It serves one goroutine. Once the search has stopped, every value is worst.
type judge struct {
	*search
	scorer scorer
	work   float64 // spent so far, by the tariff

	base     []int // the rows of the layout last seen
	baseHash uint64
	tariff   tariff
	bordered map[int]bool // the items that have been added to that base

	// Work space.
	changes []change
	moves   []surrogate.Move
	rows    []int
	values  []posterior.Value
}

func (s *search) newJudge() *judge {
	j := &judge{search: s}
	if !s.stopped() {
		var err error
		if j.scorer, err = s.method.scorer(s.ctx, s.Criterion, s.typical); err != nil {
			s.stop(err)
		}
	}
	return j
}

// score returns the value of each change. The slice is valid until the next call.
func (j *judge) score(l *layout, changes []change) []posterior.Value {
	j.values = j.values[:0]
	for part := range slices.Chunk(changes, movesPerCall) {
		if j.stopped() {
			break
		}
		moves := j.translate(l, part)
		j.values = append(j.values, j.scorer.Score(j.base, moves)...)
	}
	if slices.ContainsFunc(j.values, overflowed) {
		j.stop(errOverflow)
		j.values = j.values[:0]
	}
	for len(j.values) < len(changes) {
		j.values = append(j.values, worst)
	}
	return j.values
}

var errOverflow = fault.New("the criterion is not a finite number: check the scale of the weights, the prior and the noise")

func overflowed(v posterior.Value) bool { return v != worst && !isAmount(math.Abs(v.Criterion)) }

// best returns the least change that is Less than bar, or -1.
func (j *judge) best(l *layout, changes []change, bar posterior.Value) (int, posterior.Value) {
	best := -1
	for from := 0; from < len(changes) && !j.stopped(); from += movesPerCall {
		moves := j.translate(l, changes[from:min(len(changes), from+movesPerCall)])
		if i, v := j.scorer.Best(j.base, moves, bar); i >= 0 {
			best, bar = from+i, v
		}
	}
	return best, bar
}

// rate sets the layout's value.
func (j *judge) rate(l *layout) { l.value = j.score(l, []change{{}})[0] }

// translate makes l the base, returns the changes as moves, and books the work.
func (j *judge) translate(l *layout, changes []change) []surrogate.Move {
	if j.bordered == nil || l.hash != j.baseHash {
		j.rebase(l)
	}
	j.moves, j.rows = j.moves[:0], j.rows[:0]
	var move surrogate.Move
	for n, c := range changes {
		if from := len(j.rows); n == 0 || !slices.Equal(c.drop, changes[n-1].drop) {
			j.rows = l.appendLost(j.rows, c)
			move.Drop = j.rows[from:]
		}
		from := len(j.rows)
		j.rows = l.appendGained(j.rows, c)
		move.Add = j.rows[from:]
		j.moves = append(j.moves, move)

		j.work += j.tariff.ofMove(len(move.Drop) + len(move.Add))
		if len(c.add) != 1 || !j.bordered[c.add[0]] {
			j.work += j.tariff.row * float64(len(move.Add))
		}
		if len(c.add) == 1 {
			j.bordered[c.add[0]] = true
		}
	}
	j.evaluations.Add(int64(len(changes)))
	return j.moves
}

func (j *judge) rebase(l *layout) {
	if j.bordered == nil {
		j.bordered = map[int]bool{}
	}
	clear(j.bordered)
	j.base, j.baseHash = l.appendRows(j.base[:0]), l.hash
	j.tariff = j.method.tariff(len(j.base))
	j.work += j.tariff.base
}

// scale returns what differences from a criterion's value are relative to: its
// size, but at least 1 for a logarithm, whose zero means nothing.
func scale(c posterior.Criterion, value float64) float64 {
	if criteria.Of(c).Logarithmic {
		return max(math.Abs(value), 1)
	}
	return math.Abs(value)
}

// shift moves a value by a part of its scale.
func shift(c posterior.Criterion, v posterior.Value, part float64) posterior.Value {
	if v != worst {
		v.Criterion += part * scale(c, v.Criterion)
	}
	return v
}

// below returns the bar that a value must pass to be better than v, and not a tie.
func (s *search) below(v posterior.Value) posterior.Value { return shift(s.Criterion, v, -margin) }

// above returns the bar that a value passes if it ties with v or is better.
func (s *search) above(v posterior.Value) posterior.Value {
	v = shift(s.Criterion, v, margin)
	v.Criterion = math.Nextafter(v.Criterion, math.Inf(1))
	return v
}

// compareValues orders values, the best first.
func compareValues(a, b posterior.Value) int {
	switch {
	case a.Less(b):
		return -1
	case b.Less(a):
		return 1
	}
	return 0
}

// reported returns the criterion as users see it.
func reported(v posterior.Value) float64 {
	if v.MissingDrift > 0 {
		return math.Inf(1)
	}
	return v.Criterion
}
