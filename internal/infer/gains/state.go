package gains

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
)

// A State is the posterior after some of a pool's measurements. It keeps the gains
// of those that it is told to watch. It serves one goroutine.
type State struct {
	pool    Pool
	beliefs []*belief

	watched []int
	terms   []Terms     // of those
	scales  [][]float64 // theirs under each case
	moments [][]moments // likewise
	sums    []float64   // work space

	// Evaluations counts the gains computed.
	Evaluations int
}

// Given returns the state after some measurements. For n of them, a basis of q rows
// and an aim of t forms, that takes about q·(q + 4t)·n + q²t operations.
func (p Pool) Given(ctx context.Context, shares []Share) (*State, error) {
	s := &State{pool: p}
	for _, c := range p.Cases {
		b, err := c.believe(ctx, p.Terms, shares)
		if err != nil {
			return nil, err
		}
		s.beliefs = append(s.beliefs, b)
	}
	s.Watch(nil)
	return s, nil
}

// Renewed returns a state of some measurements that is free of rounding: s itself, if a
// new one would be costly and s agrees with the direct value. It watches nothing.
func (s *State) Renewed(ctx context.Context, shares []Share) (*State, error) {
	const costly, agreement = 800, 1e-7
	if order := s.beliefs[0].p.Rows; order > costly && fewShares < len(shares) && len(shares) < order {
		if value, err := s.pool.value(ctx, shares); err != nil || math.Abs(value-s.Value()) <= agreement*math.Abs(value) {
			s.Watch(nil)
			return s, err
		}
	}
	return s.pool.Given(ctx, shares)
}

// Value returns the criterion.
func (s *State) Value() (value float64) {
	for _, b := range s.beliefs {
		value += b.Weight * b.value
	}
	return value
}

// scanChunk is the grain of loops over many measurements.
const scanChunk = 8192

// Gains sets dst to the gain of each of the pool's first measurements.
func (s *State) Gains(dst []float64) {
	s.scan(dst, func(b *belief, m moments) float64 { return b.gain(m, 1) })
}

// Slopes is Gains for a small weight, per unit of it.
func (s *State) Slopes(dst []float64) { s.scan(dst, (*belief).slope) }

func (s *State) scan(dst []float64, worth func(*belief, moments) float64) {
	s.Evaluations += len(dst)
	clear(dst)
	for _, b := range s.beliefs {
		b.settle()
		par.Chunks(len(dst), scanChunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				dst[i] += worth(b, b.moments(s.pool.Terms[i], b.Scale[i]))
			}
		})
	}
}

// Watch has the state keep the gains of some measurements, in place of any others.
// It keeps the slice.
func (s *State) Watch(rows []int) {
	s.watched, s.terms, s.sums = rows, operator.Pick(s.pool.Terms, rows), make([]float64, len(rows))
	s.scales, s.moments = nil, nil
	for _, b := range s.beliefs {
		if len(rows) > 0 {
			b.settle()
		}
		scales, all := operator.Pick(b.Scale, rows), make([]moments, len(rows))
		par.Chunks(len(rows), scanChunk, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				all[i] = b.moments(s.terms[i], scales[i])
			}
		})
		s.scales, s.moments = append(s.scales, scales), append(s.moments, all)
	}
}

// Change raises the weight of a measurement by a step: 1 makes it, and −1 takes it back.
func (s *State) Change(row int, step float64) {
	for k, b := range s.beliefs {
		b.probe(s.pool.Terms[row], b.Scale[row])
		b.shift(s.moments[k], s.moments[k], s.terms, s.scales[k], step)
		b.change(step)
	}
}

// Best returns the watched measurement of the greatest gain among those that are
// not taken, the first of any that tie. It is −1 if there is none.
func (s *State) Best(taken []bool) (row int, gain float64) {
	s.Watched()
	return s.greatest(taken)
}

// Watched returns the gain of each watched measurement. The slice is valid until the next call.
func (s *State) Watched() []float64 {
	clear(s.sums)
	for k, b := range s.beliefs {
		b.addGains(s.sums, s.moments[k])
	}
	return s.sums
}

func (s *State) greatest(taken []bool) (row int, gain float64) {
	s.Evaluations += len(s.sums)
	row, gain = -1, math.Inf(-1)
	for i, sum := range s.sums {
		if sum > gain && !taken[s.watched[i]] {
			row, gain = s.watched[i], sum
		}
	}
	return row, gain
}

// essential is how near its v may come to 1 before a measurement that is made
// cannot be taken back: it alone tells of something, and the division would be by rounding.
const essential = 1e-7

// Loss returns the rise of the criterion if a measurement that is made is taken
// back. It is +Inf if that cannot be done accurately.
func (s *State) Loss(row int) (loss float64) {
	for _, b := range s.beliefs {
		if b.probe(s.pool.Terms[row], b.Scale[row]); b.own.v > 1-essential {
			return math.Inf(1)
		}
		loss -= b.gain(b.own, -1)
	}
	return loss
}

// BestSwap is Best in exchange for a measurement that is made. The gain is net.
func (s *State) BestSwap(made int, taken []bool) (row int, gain float64) {
	loss := s.Loss(made)
	if math.IsInf(loss, 1) {
		return -1, math.Inf(-1)
	}
	clear(s.sums)
	for k, b := range s.beliefs {
		var without [256]moments
		for lo := 0; lo < len(s.terms); lo += len(without) {
			hi := min(lo+len(without), len(s.terms))
			b.shift(without[:], s.moments[k][lo:], s.terms[lo:hi], s.scales[k][lo:], -1)
			b.addGains(s.sums[lo:], without[:hi-lo])
		}
	}
	row, gain = s.greatest(taken)
	return row, gain - loss
}

// Among returns the same state over a pool of only some measurements, which it
// numbers from 0 and takes as its basis. Changes there cost the square of their number.
func (s *State) Among(some []int) *State {
	part := &State{pool: Pool{Terms: make([]Terms, len(some))}}
	for i := range some {
		part.pool.Terms[i] = Only(i)
	}
	for _, b := range s.beliefs {
		p, g := s.restrict(b, some)
		c := Case{Aim: b.Aim, Scale: slices.Repeat([]float64{1}, len(some)), Weight: b.Weight}
		part.beliefs = append(part.beliefs, newBelief(c, p, g, b.value))
	}
	part.Watch(nil)
	return part
}

func (s *State) restrict(b *belief, some []int) (p, g dense.Matrix) {
	b.settle()
	r := b.whitened(s.pool.Terms, Once(some...))
	if b.Aim != nil {
		g = r.after(r.times(b.g))
	}
	return r.after(r.times(b.p)), g
}

// Clone returns a copy that watches nothing. It leaves the state as it is, so several
// goroutines may clone one that none changes.
func (s *State) Clone() *State {
	c := &State{pool: s.pool}
	for _, b := range s.beliefs {
		own := newBelief(b.Case, b.p.Clone(), b.g.Clone(), b.value)
		own.lower = b.lower
		own.waiting, own.a, own.uw, own.wu = b.waiting, b.a.Clone(), b.uw.Clone(), b.wu.Clone()
		c.beliefs = append(c.beliefs, own)
	}
	c.Watch(nil)
	return c
}
