package ert

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// Model returns the forward model of some readings, in ohms, whose field is the
// logarithm of resistivity. The slice is kept.
//
// The Jacobian stores a row for each reading or, where those are fewer, for each pair
// of electrodes that the readings use. It is then an *operator.Combination.
func (e *Earth) Model(readings []quadrupole.Reading) (physics.Model, error) {
	m := &model{earth: e, readings: readings}
	used := make([]bool, quadrupole.Pairs(len(e.sources)))
	for i, r := range readings {
		if err := r.Check(len(e.sources)); err != nil {
			return nil, fault.New("reading %d: %w", i+1, err)
		}
		for _, pair := range r.Terms() {
			if pair >= 0 {
				used[pair] = true
			}
		}
	}
	for pair, is := range used {
		if is {
			m.pairs = append(m.pairs, pair)
		}
	}
	return m, nil
}

type model struct {
	earth    *Earth
	readings []quadrupole.Reading
	pairs    []int // those in use, ascending
}

func (m *model) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	rows := min(len(m.readings), len(m.pairs))
	s, err := m.earth.solve(ctx, field, rows)
	if err != nil {
		return nil, nil, err
	}
	values, direct := make([]float64, len(m.readings)), rows == len(m.readings)
	m.combine(values, s.poles())
	pick := m.gather
	if direct {
		pick = m.combine
	}
	var entries dense.Matrix
	if entries, err = s.jacobian(ctx, rows, pick); err != nil {
		return nil, nil, err
	}
	if direct {
		return values, physics.Matrix(entries.Mat()), nil
	}
	weights, err := m.weights(ctx)
	if err != nil {
		return nil, nil, err
	}
	return values, operator.Combine(physics.Matrix(entries.Mat()), weights), nil
}

func (m *model) combine(dst, pairs []float64) {
	for i, r := range m.readings {
		dst[i] = r.From(pairs)
	}
}

func (m *model) gather(dst, pairs []float64) {
	for i, pair := range m.pairs {
		dst[i] = pairs[pair]
	}
}

// weights returns the signs with which each reading takes the pairs in use.
func (m *model) weights(ctx context.Context) (*sparse.CSR, error) {
	room := slices.Repeat([]int{len(quadrupole.Signs)}, len(m.readings))
	return sparse.Build(ctx, len(m.pairs), room, func(row int, index []int32, value []float64) (count int) {
		for t, pair := range m.readings[row].Terms() {
			if at, found := slices.BinarySearch(m.pairs, pair); found {
				index[count], value[count] = int32(at), quadrupole.Signs[t]
				count++
			}
		}
		return count
	})
}
