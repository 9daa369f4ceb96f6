package physics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

const (
	// widestSpan bounds the ratio of the last time to the first.
	widestSpan = 1e9
	// sameTime is the share of the duration within which a reading is at its end.
	sameTime = 1e-7
)

// A transient is Darcy flow that starts from rest.
type transient struct {
	*darcy
	storage, duration float64
	times             []float64 // of each measurement
	first, last       float64   // the least and the greatest time since the pump started or stopped
}

func newTransient(d *darcy, o DarcyOptions) (Model, error) {
	t := &transient{darcy: d, storage: o.Storage, duration: o.Duration, times: slices.Clone(o.Times), first: math.Inf(1)}
	if len(t.times) != len(d.pairs) {
		return nil, fault.Key("physics.times", "there are %d times for %d measurements", len(t.times), len(d.pairs))
	}
	for _, time := range t.times {
		if !(time > 0) || math.IsInf(time, 1) {
			return nil, fault.Key("physics.times", "a time must be positive and finite, not %g", time)
		}
		t.eachStep(time, func(since, _ float64) { t.first, t.last = min(t.first, since), max(t.last, since) })
	}
	if t.last > widestSpan*t.first {
		return nil, fault.Key("physics.times", "readings come from %g to %g after the pump starts or stops, "+
			"and the last may be at most %g times the first", t.first, t.last, widestSpan)
	}
	sites, _ := d.weights.Dims()
	order := float64(sites * len(shiftsFor(t.first, t.last, sites)))
	what := fmt.Sprintf("transient flow from %d sites through %d cells", sites, d.basin.len())
	need := heldBytes(d.basin.mesh, int(order)) + 8*5*order*order + d.methods[0].setupBytes + d.methods[0].batchBytes
	if err := memory.Check("domain.cells", what, need); err != nil {
		return nil, err
	}
	return t, nil
}

// eachStep visits the changes of rate before a time: the pump starts, and to stop
// it the same rate is injected.
func (t *transient) eachStep(time float64, visit func(since, sign float64)) {
	visit(time, 1)
	if t.duration > 0 && time > t.duration*(1+sameTime) {
		visit(time-t.duration, -1)
	}
}

func (t *transient) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	values, jacobian, _, err := t.LinearizeScaled(ctx, field, 0)
	return values, jacobian, err
}

// LinearizeScaled is Linearize with the storage multiplied by e^logFactor. It also
// returns the derivative of each value by logFactor.
func (t *transient) LinearizeScaled(ctx context.Context, field []float64, logFactor float64) (values []float64, jacobian prior.Operator, slopes []float64, err error) {
	a, err := newAquifer(t.basin, field)
	if err != nil {
		return nil, nil, nil, err
	}
	storage := t.storage * math.Exp(logFactor)
	if !(t.first/storage > 1e-100 && t.last/storage < 1e100) {
		return nil, nil, nil, fault.Key("physics.storage", "%g is out of all proportion to the times", storage)
	}
	sites, _ := t.weights.Dims()
	m, err := t.findModes(ctx, a, shiftsFor(t.first/storage, t.last/storage, sites))
	if err != nil {
		return nil, nil, nil, err
	}
	values, slopes = t.drawdown(m, storage)
	if err := checkDrawdown(values); err != nil {
		return nil, nil, nil, err
	}
	c := newContour(t.first/storage, t.last/storage)
	weights := dense.New(len(t.times), 2*len(c.nodes))
	for i, time := range t.times {
		t.eachStep(time, func(since, sign float64) { c.addStep(weights.Row(i), since/storage, sign*t.rates[i]) })
	}
	return values, newHistory(a, m, c.nodes, t.pairs, t.times, weights), slopes, nil
}

// drawdown returns the values, and their derivatives by ln S. They depend on S only
// through time/S.
func (t *transient) drawdown(m *modes, storage float64) (values, slopes []float64) {
	values, slopes = make([]float64, len(t.times)), make([]float64, len(t.times))
	rows := operator.All(len(t.times))
	slices.SortFunc(rows, func(i, j int) int { return cmp.Compare(t.times[i], t.times[j]) })
	levels, rises := make([]float64, len(m.shares)), make([]float64, len(m.shares))
	for n, row := range rows {
		if time := t.times[row]; n == 0 || time != t.times[rows[n-1]] {
			clear(levels)
			clear(rises)
			t.eachStep(time, func(since, sign float64) { m.respond(levels, rises, since/storage, sign) })
		}
		var value, rise float64
		source, receiver := m.atSites.Row(t.pairs[row][0]), m.atSites.Row(t.pairs[row][1])
		for i, level := range levels {
			both := source[i] * receiver[i]
			value, rise = value+both*level, rise+both*rises[i]
		}
		values[row], slopes[row] = t.rates[row]*value, -t.rates[row]*rise
	}
	return values, slopes
}
