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
	return e.model(readings, false)
}

// PairModel is Model with a Jacobian that is always a Combination, as a search needs it.
func (e *Earth) PairModel(readings []quadrupole.Reading) (physics.Model, error) {
	return e.model(readings, true)
}

func (e *Earth) model(readings []quadrupole.Reading, byPairs bool) (physics.Model, error) {
	for i, r := range readings {
		if err := r.Check(len(e.sources)); err != nil {
			return nil, fault.New("reading %d: %w", i+1, err)
		}
	}
	pairs := quadrupole.UsedPairs(readings, len(e.sources))
	return &model{earth: e, readings: readings, pairs: pairs, direct: !byPairs && len(readings) <= len(pairs)}, nil
}

type model struct {
	earth    *Earth
	readings []quadrupole.Reading
	pairs    []int // those in use, ascending
	direct   bool  // the Jacobian stores a row for each reading
}

func (m *model) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	rows, pick := len(m.pairs), m.gather
	if m.direct {
		rows, pick = len(m.readings), m.combine
	}
	s, err := m.earth.solve(ctx, field, rows)
	if err != nil {
		return nil, nil, err
	}
	values := make([]float64, len(m.readings))
	m.combine(values, s.poles())
	var entries dense.Matrix
	if entries, err = s.jacobian(ctx, rows, pick); err != nil {
		return nil, nil, err
	}
	if m.direct {
		return values, physics.Matrix(entries.Mat()), nil
	}
	weights, err := m.weights(ctx)
	if err != nil {
		return nil, nil, err
	}
	return values, operator.Combine(physics.Matrix(entries.Mat()), weights), nil
}

// JacobianBytes returns the memory that one linearization keeps.
func (m *model) JacobianBytes() float64 {
	row := 8 * float64(m.earth.setting.Grid.Len())
	if m.direct {
		return row * float64(len(m.readings))
	}
	return row*float64(len(m.pairs)) + float64(len(m.readings)*len(quadrupole.Signs)*sparse.EntryBytes)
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
	place := slices.Repeat([]int32{-1}, quadrupole.Pairs(len(m.earth.sources)))
	for i, pair := range m.pairs {
		place[pair] = int32(i)
	}
	room := slices.Repeat([]int{len(quadrupole.Signs)}, len(m.readings))
	return sparse.Build(ctx, len(m.pairs), room, func(row int, index []int32, value []float64) (count int) {
		for t, pair := range m.readings[row].Terms() {
			if pair >= 0 {
				index[count], value[count] = place[pair], quadrupole.Signs[t]
				count++
			}
		}
		return count
	})
}
