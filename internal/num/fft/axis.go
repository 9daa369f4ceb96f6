package fft

import "math"

// cached is the most values of a line that later passes should find in the
// first-level cache.
const cached = 192 * element

// An axis is the plan of the transform along one direction of the grid.
type axis struct {
	cells  int // that hold data
	padded int // cells that the first pass reads; those beyond the data must be zero
	size   int // elements of a line
	first  pass
	middle []pass
	last   pass

	filter, filterLanes kernel
	butterflies         int // in a transform one way
}

// A pass is a kernel and its adjoint, with their arguments.
type pass struct {
	forward, backward kernel
	legs, count       int
	twiddles          []float64
}

// newAxis plans the skew-periodic transform of real cells, or the periodic one of
// complex cells.
func newAxis(set *kernelSet, cells int, isReal bool) *axis {
	passes := radices(cells)
	first, last := passes[0], passes[len(passes)-1]
	a := &axis{cells: cells, padded: sizeOf(passes), filter: set.filter[last], filterLanes: set.filterLanes[last]}
	count := a.padded / first
	if isReal {
		a.first = pass{set.fromReal[first], set.toReal[first], first, count, twiddles(count, first, 4, 4*a.padded)}
	} else {
		a.first = pass{set.expand[first], set.contract[first], 2 * first, count, twiddles(count, 2*first-1, 1, 2*a.padded)}
	}
	a.size = a.first.legs * count
	a.butterflies = count + a.size/last
	for _, radix := range passes[1 : len(passes)-1] {
		block := count
		count /= radix
		a.middle = append(a.middle, pass{set.split[radix], set.merge[radix], radix, count, twiddles(count, radix-1, 1, block)})
		a.butterflies += a.size / radix
	}
	a.last = pass{set.leafForward[last], set.leafBackward[last], last, 1, nil}
	return a
}

// twiddles returns the factors of count butterflies, each of which has the
// given number. Factor k of butterfly b has the angle 2π·b·(1 + k·step)/period.
func twiddles(count, each, step, period int) []float64 {
	factors := make([]float64, 0, 2*count*each)
	for b := range count {
		for k := range each {
			cos, sin := root(b*(1+k*step), period)
			factors = append(factors, cos, sin)
		}
	}
	return factors
}

// root returns the cosine and sine of 2π·k/n. It reduces the angle in integers,
// since rounding a large one would cost a digit.
func root(k, n int) (cos, sin float64) {
	quarters := (8*k + n) / (2 * n)
	sin, cos = math.Sincos(math.Pi / 2 * float64(4*k-quarters*n) / float64(n))
	for range quarters % 4 {
		cos, sin = -sin, cos
	}
	return cos, sin
}

// mirror returns, for each position in a line of a periodic axis, the position
// of the opposite frequency.
func (a *axis) mirror() []int {
	position := func(frequency int) int {
		at := frequency % a.first.legs * a.first.count
		frequency /= a.first.legs
		for _, p := range a.middle {
			at += frequency % p.legs * p.count
			frequency /= p.legs
		}
		return at + frequency
	}
	mirror := make([]int, a.size)
	for frequency := range mirror {
		mirror[position(frequency)] = position((a.size - frequency) % a.size)
	}
	return mirror
}

// leg returns the values from leg to leg of a pass over a line without gaps.
func (p *pass) leg() int { return p.count * element }

// open makes the first pass, from cells into line.
func (a *axis) open(line []float64, leg int, cells []float64, stride int, ahead *cursor) {
	a.first.forward(line, cells, a.first.twiddles, leg, stride, a.first.count, ahead)
}

// close is the adjoint of open.
func (a *axis) close(cells []float64, stride int, line []float64, leg int, ahead *cursor) {
	a.first.backward(line, cells, a.first.twiddles, leg, stride, a.first.count, ahead)
}

// descend makes the passes after the first, in place.
func (a *axis) descend(line []float64, ahead *cursor) {
	sweep(line[:a.size*element], nil, a.middle, &route{down: true, leaf: a.last.forward}, ahead)
}

// ascend is the adjoint of descend.
func (a *axis) ascend(line []float64, ahead *cursor) {
	sweep(line[:a.size*element], nil, a.middle, &route{up: true, leaf: a.last.backward}, ahead)
}

// forward transforms cells into line.
func (a *axis) forward(line, cells []float64, stride int, ahead *cursor) {
	a.open(line, a.first.leg(), cells, stride, ahead)
	a.descend(line, ahead)
}

// backward is the adjoint of forward. It destroys line.
func (a *axis) backward(cells []float64, stride int, line []float64, ahead *cursor) {
	a.ascend(line, ahead)
	a.close(cells, stride, line, a.first.leg(), ahead)
}

// scratch returns the values that convolve needs in its line.
func (a *axis) scratch() int { return (a.size + a.first.legs) * element }

// convolve is forward, a product with gains, and backward. There are 1 or 8 gains
// for each element of the transform.
func (a *axis) convolve(cells []float64, stride int, gains, line []float64, ahead *cursor) {
	r := route{down: true, up: true, leaf: a.filter, gains: 1}
	if len(gains) > a.size {
		r.leaf, r.gains = a.filterLanes, lanes
	}
	// Without gaps, up to 20 legs could compete for one set of the cache.
	leg := pitch(a.first.count)
	a.open(line, leg, cells, stride, ahead)
	for k := range a.first.legs {
		sweep(line[k*leg:][:a.first.leg()], gains[k*a.first.count*r.gains:], a.middle, &r, ahead)
	}
	a.close(cells, stride, line, leg, ahead)
}

// A route says which of the passes after the first to make.
type route struct {
	down, up bool // the middle passes before the leaf, and their adjoints after it
	leaf     kernel
	gains    int // that the leaf reads for each element
}

// sweep follows a route depth first, as soon as its blocks outgrow the cache.
func sweep(line, gains []float64, middle []pass, r *route, ahead *cursor) {
	if len(middle) == 0 {
		r.leaf(line, nil, gains, element, 0, 1, ahead)
		return
	}
	p := &middle[0]
	block := p.legs * p.leg()
	for lo, chunk := 0, max(1, cached/block)*block; lo < len(line); lo += chunk {
		part := line[lo:min(lo+chunk, len(line))]
		if r.down {
			p.forward(part, nil, p.twiddles, p.leg(), 0, p.count, ahead)
		}
		sweep(part, gains[lo/element*r.gains:], middle[1:], r, ahead)
		if r.up {
			p.backward(part, nil, p.twiddles, p.leg(), 0, p.count, ahead)
		}
	}
}
