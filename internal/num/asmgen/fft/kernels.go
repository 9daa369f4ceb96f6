package main

import "fmt"

// The radices of the first, the middle and the last passes along an axis.
var (
	outerRadices = []int{1, 4, 5, 6, 8, 10}
	innerRadices = []int{3, 4, 5, 6, 8}
	leafRadices  = []int{1, 3, 4, 8, 9, 10, 12, 16}
)

// A kernel is one butterfly, and how it moves through its arguments.
type kernel struct {
	kind  string
	radix int
	layout
	nodes []*node
}

type layout struct {
	outer       bool // it connects the line with cells
	leaf        bool // its legs are adjacent, and its factors run on from block to block
	legs        int  // in the line
	factors     int  // values that a butterfly reads
	laneFactors bool // each lane has factors of its own
}

func (k kernel) name(set string) string { return fmt.Sprintf("%s%d%s", k.kind, k.radix, set) }

func allKernels() []kernel {
	var kernels []kernel
	for _, kind := range []struct {
		name    string
		radices []int
		trace   func(p *program, radix int) layout
	}{
		{"fromReal", outerRadices, (*program).fromReal},
		{"toReal", outerRadices, (*program).toReal},
		{"expand", outerRadices, (*program).expand},
		{"contract", outerRadices, (*program).contract},
		{"split", innerRadices, (*program).split},
		{"merge", innerRadices, (*program).merge},
		{"leafForward", leafRadices, func(p *program, r int) layout { return p.leaf(r, forward) }},
		{"leafBackward", leafRadices, func(p *program, r int) layout { return p.leaf(r, backward) }},
		{"filter", leafRadices, func(p *program, r int) layout { return p.filter(r, 1) }},
		{"filterLanes", leafRadices, func(p *program, r int) layout { return p.filter(r, lanes) }},
	} {
		for _, radix := range kind.radices {
			p := &program{constants: map[float64]*node{}}
			shape := kind.trace(p, radix)
			kernels = append(kernels, kernel{kind.name, radix, shape, p.live()})
		}
	}
	return kernels
}

func (p *program) read(from area, leg int) number {
	return number{p.load(place{area: from, leg: leg}), p.load(place{area: from, leg: leg, offset: lanes})}
}

func (p *program) write(to area, leg int, z number) {
	p.store(place{area: to, leg: leg}, z.re)
	p.store(place{area: to, leg: leg, offset: lanes}, z.im)
}

func (p *program) readLine(leg int) number { return p.read(inLine, leg) }

func (p *program) writeLine(leg int, z number) { p.write(inLine, leg, z) }

// twiddle multiplies z by factor i, or by its conjugate on the way back. The
// factor −1 is 1, and is not stored.
func (p *program) twiddle(z number, i, sign int) number {
	if i < 0 {
		return z
	}
	cos := p.load(place{area: inFactors, offset: 2 * i, broadcast: true}).node
	sin := p.load(place{area: inFactors, offset: 2*i + 1, broadcast: true}).node
	turned := z.timesI().times(float64(sign))
	return number{p.products(z.re, cos, turned.re, sin), p.products(z.im, cos, turned.im, sin)}
}

func (p *program) fromReal(radix int) layout {
	p.dft(radix, forward, func(j int) number {
		return p.rotate(number{re: p.load(place{area: inCells, leg: j})}, -j, 4*radix)
	}, func(k int, z number) { p.writeLine(k, p.twiddle(z, k, forward)) })
	return layout{outer: true, legs: radix, factors: 2 * radix}
}

func (p *program) toReal(radix int) layout {
	p.dft(radix, backward, func(k int) number { return p.twiddle(p.readLine(k), k, backward) },
		func(j int, z number) { p.store(place{area: inCells, leg: j}, p.rotate(z, j, 4*radix).re) })
	return layout{outer: true, legs: radix, factors: 2 * radix}
}

// expand makes the even outputs and then the odd ones, reading its inputs twice.
func (p *program) expand(radix int) layout {
	for odd := range 2 {
		p.dft(radix, forward, func(j int) number { return p.rotate(p.read(inCells, j), -odd*j, 2*radix) },
			func(k int, z number) { p.writeLine(2*k+odd, p.twiddle(z, 2*k+odd-1, forward)) })
	}
	return layout{outer: true, legs: 2 * radix, factors: 2 * (2*radix - 1)}
}

func (p *program) contract(radix int) layout {
	half := func(odd int) source {
		return func(k int) number { return p.twiddle(p.readLine(2*k+odd), 2*k+odd-1, backward) }
	}
	even := make([]number, radix)
	p.dft(radix, backward, half(0), func(j int, z number) { even[j] = z })
	p.dft(radix, backward, half(1), func(j int, z number) {
		p.write(inCells, j, p.plus(even[j], p.rotate(z, j, 2*radix)))
	})
	return layout{outer: true, legs: 2 * radix, factors: 2 * (2*radix - 1)}
}

func (p *program) split(radix int) layout {
	p.dft(radix, forward, p.readLine, func(k int, z number) { p.writeLine(k, p.twiddle(z, k-1, forward)) })
	return layout{legs: radix, factors: 2 * (radix - 1)}
}

func (p *program) merge(radix int) layout {
	p.dft(radix, backward, func(k int) number { return p.twiddle(p.readLine(k), k-1, backward) }, p.writeLine)
	return layout{legs: radix, factors: 2 * (radix - 1)}
}

func (p *program) leaf(radix, sign int) layout {
	p.dft(radix, sign, p.readLine, p.writeLine)
	return layout{leaf: true, legs: radix}
}

// filter has the given number of factors for each element.
func (p *program) filter(radix, each int) layout {
	spectrum := make([]number, radix)
	p.dft(radix, forward, p.readLine, func(k int, z number) { spectrum[k] = z })
	p.dft(radix, backward, func(k int) number {
		gain := p.load(place{area: inFactors, offset: k * each, broadcast: each == 1}).node
		return number{p.products(spectrum[k].re, gain, term{}, nil), p.products(spectrum[k].im, gain, term{}, nil)}
	}, p.writeLine)
	return layout{leaf: true, legs: radix, factors: radix * each, laneFactors: each > 1}
}
