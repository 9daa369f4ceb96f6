package gains

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
)

// A Relaxation asks how low the criterion could go, were measurements made in part.
//
// The criterion f is convex in their weights z, so for any z every design z′ has
// f(z′) ≥ f(z) + ∇f(z)·(z′ − z). The bound is the least of that over the designs,
// and is tight where z is the best of all weights with a like sum.
type Relaxation struct {
	Base   []int  // the measurements of every design
	Design []int  // those of a good one, beside the base
	Barred []bool // for each of the pool's first measurements: no design adds it
	// Most returns an upper bound on the sum of the slopes of the measurements that one
	// design adds. It may reorder them. Those that are barred are 0.
	Most func(slopes []float64) float64
	// Steps is how many changes of a weight may be spent on finding z.
	Steps int
}

// Bound returns a value that no design can beat. The state, if not nil, is that of
// the base and the design, and is used up.
func (p Pool) Bound(ctx context.Context, r Relaxation, state *State) (bound float64, err error) {
	d := descent{Relaxation: r, weights: make([]float64, len(r.Barred)), slopes: make([]float64, len(r.Barred)), State: state}
	for _, row := range r.Design {
		d.weights[row] = 1
	}
	if d.State == nil {
		if d.State, err = p.Given(ctx, d.shares()); err != nil {
			return 0, err
		}
	}
	const closeEnough = 0.005
	value, rounds := d.Value(), min(6, 1+4*r.Steps/max(len(r.Design), 1))
	for round := 0; round < rounds && r.Steps > 0 && ctx.Err() == nil; round++ {
		if d.Value()-d.tangent() < closeEnough*math.Abs(value) && round > 0 {
			break
		}
		d.descend(ctx, r.Steps/rounds)
	}
	// The proof must not rest on the rounding of many changes.
	if d.State, err = d.Renewed(ctx, d.shares()); err != nil {
		return 0, err
	}
	return d.tangent(), nil
}

type descent struct {
	Relaxation
	*State
	weights, slopes []float64
}

func (d *descent) shares() []Share {
	shares := Once(d.Base...)
	for row, z := range d.weights {
		if z > 0 {
			shares = append(shares, Share{row, z})
		}
	}
	return shares
}

// tangent computes the slopes, and returns the bound that they prove.
func (d *descent) tangent() float64 {
	d.Slopes(d.slopes)
	for row, barred := range d.Barred {
		if barred {
			d.slopes[row] = 0
		}
	}
	return d.Value() + floats.Dot(d.slopes, d.weights) - d.Most(slices.Clone(d.slopes))
}

// descend moves weight from the measurement of the least slope to that of the
// greatest, among those that have weight and those whose slopes were steepest.
func (d *descent) descend(ctx context.Context, steps int) {
	const watchedPerPick = 12
	floor := Greatest(slices.Clone(d.slopes), watchedPerPick*max(len(d.Design), 100))
	var rows []int
	for row, slope := range d.slopes {
		if d.weights[row] > 0 || slope >= floor && !d.Barred[row] {
			rows = append(rows, row)
		}
	}
	d.Watch(rows)
	for ; steps > 0 && ctx.Err() == nil; steps -= 2 {
		from, to := d.extremes()
		if from < 0 || to < 0 || d.sums[to] <= 1.002*d.sums[from] {
			return
		}
		// Newton's step, but for the covariance of the two, which would lengthen it.
		step := (d.sums[to] - d.sums[from]) / (d.curvature(to) + d.curvature(from))
		step = min(step, d.weights[rows[from]], 1-d.weights[rows[to]], 0.5/d.leverage(from))
		d.Change(rows[to], step)
		d.Change(rows[from], -step)
		d.weights[rows[to]] += step
		d.weights[rows[from]] -= step
	}
}

// extremes returns, by their places among the watched, the measurement of the least
// slope that can give weight and that of the greatest that can take it.
func (d *descent) extremes() (from, to int) {
	clear(d.sums)
	for k, b := range d.beliefs {
		for i, m := range d.moments[k] {
			d.sums[i] += b.slope(m)
		}
	}
	from, to = -1, -1
	least, most := math.Inf(1), 0.0
	for i, slope := range d.sums {
		if slope > most && d.weights[d.watched[i]] < 1-1e-9 {
			to, most = i, slope
		}
		if slope < least && d.weights[d.watched[i]] > 0 {
			from, least = i, slope
		}
	}
	return from, to
}

// curvature returns the second derivative of the criterion by a watched weight.
func (d *descent) curvature(i int) (sum float64) {
	for k, b := range d.beliefs {
		m := d.moments[k][i]
		if sum += b.slope(m) * m.v; b.Aim != nil {
			sum += b.slope(m) * m.v
		}
	}
	return max(sum, 0)
}

// leverage returns the greatest v of a watched measurement under any case.
func (d *descent) leverage(i int) (v float64) {
	for _, all := range d.moments {
		v = max(v, all[i].v)
	}
	return v
}

// Greatest moves the n greatest values to the front, and returns the least of them.
func Greatest(values []float64, n int) float64 {
	n = min(n, len(values))
	if n == 0 {
		return math.Inf(1)
	}
	for lo, hi := 0, len(values)-1; lo < hi; {
		pivot, i, j := values[n-1], lo, hi
		for i <= j {
			for values[i] > pivot {
				i++
			}
			for values[j] < pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < n-1 {
			lo = i
		}
		if n-1 < i {
			hi = j
		}
	}
	return values[n-1]
}

// SumOfGreatest returns the sum of the n greatest values, which it reorders.
func SumOfGreatest(values []float64, n int) float64 {
	Greatest(values, n)
	return floats.Sum(values[:min(n, len(values))])
}

// ModesBound returns a value that no n of the open measurements can beat, on top of
// the base: they explain no more than the n largest modes that all of them explain.
// It takes the cube of their number.
func (p Pool) ModesBound(ctx context.Context, base, open []int, n int) (bound float64, err error) {
	for _, c := range p.Cases {
		// A narrower prior can only lower the bound, and keeps the small modes clear of rounding.
		narrow := *c.Basis
		narrow.Vague /= 1e3
		c.Basis = &narrow
		d, err := c.condition(ctx, p.Terms, Once(base...))
		if err != nil {
			return 0, err
		}
		value, err := d.addDrift(c.Aim == nil)
		if err != nil {
			return 0, err
		}
		modes, err := d.modes(c.whitened(p.Terms, Once(open...)), c.Aim == nil)
		if err != nil {
			return 0, err
		}
		bound += c.Weight * (value - floats.Sum(modes[:min(n, len(modes))]))
	}
	return bound, nil
}

// modes returns the fall of the criterion by each mode of some measurements, descending.
func (d *conditioned) modes(r rows, logarithmic bool) ([]float64, error) {
	k := r.after(r.times(d.gram))
	if logarithmic {
		values, err := dense.SymValues(k)
		for i, v := range values {
			values[i] = math.Log1p(max(v, 0))
		}
		return values, err
	}
	l, err := factor(k)
	if err != nil {
		return nil, err
	}
	explained := r.times(d.cross)
	dense.SolveLeft(dense.N, l, explained)
	dense.Syrk(dense.N, 1, explained, 0, k)
	return dense.SymValues(k)
}
