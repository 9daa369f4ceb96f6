package main

import "math"

// A number is a vector of complex values.
type number struct{ re, im term }

func (z number) times(c float64) number { return number{z.re.times(c), z.im.times(c)} }

func (z number) timesI() number { return number{z.im.times(-1), z.re} }

func (p *program) plus(a, b number) number { return number{p.sum(a.re, b.re), p.sum(a.im, b.im)} }

func (p *program) minus(a, b number) number { return p.plus(a, b.times(-1)) }

// rotate returns z·exp(2πi·k/n).
func (p *program) rotate(z number, k, n int) number {
	return p.plus(z.times(cosine(k, n)), z.timesI().times(sine(k, n)))
}

// cosine returns cos(2π·k/n), and the same bits for angles related by symmetry.
func cosine(k, n int) float64 {
	k = (k%n + n) % n
	k = min(k, n-k)
	switch {
	case 4*k > n:
		return -cosine(n-2*k, 2*n)
	case 6*k == n:
		return 0.5
	case 8*k == n:
		return math.Sqrt2 / 2
	case 8*k > n:
		return math.Sin(math.Pi * float64(n-4*k) / float64(2*n))
	}
	return math.Cos(2 * math.Pi * float64(k) / float64(n))
}

func sine(k, n int) float64 { return cosine(4*k-n, 4*n) }

// Transforms ask for each input when they first need it, and hand over each
// output as soon as it is known, which keeps few values alive.
type (
	source func(j int) number
	sink   func(k int, z number)
)

// The sign of a transform's exponent.
const (
	forward  = -1
	backward = 1
)

// dft traces out(k) = Σ in(j)·exp(sign·2πi·jk/n).
func (p *program) dft(n, sign int, in source, out sink) {
	switch {
	case n == 1:
		out(0, in(0))
	case n == 2:
		a, b := in(0), in(1)
		out(0, p.plus(a, b))
		out(1, p.minus(a, b))
	case n == 3 || n == 5:
		p.oddDFT(n, sign, in, out)
	case n%4 == 0 && n > 4:
		p.splitDFT(4, n/4, sign, in, out)
	case n%2 == 0:
		p.splitDFT(n/2, 2, sign, in, out)
	default:
		p.splitDFT(3, n/3, sign, in, out)
	}
}

// oddDFT pairs inputs j and n−j, whose factors are conjugate.
func (p *program) oddDFT(n, sign int, in source, out sink) {
	sums, differences := make([]number, n/2+1), make([]number, n/2+1)
	for j := 1; j <= n/2; j++ {
		a, b := in(j), in(n-j)
		sums[j], differences[j] = p.plus(a, b), p.minus(a, b)
	}
	first := in(0)
	for k := range n/2 + 1 {
		even, odd := first, number{}
		for j := 1; j <= n/2; j++ {
			even = p.plus(even, sums[j].times(cosine(j*k, n)))
			odd = p.plus(odd, differences[j].timesI().times(sine(sign*j*k, n)))
		}
		out(k, p.plus(even, odd))
		if k > 0 {
			out(n-k, p.minus(even, odd))
		}
	}
}

// splitDFT makes a transform of size a·b from b of size a, then a of size b: by
// Good and Thomas's index map where a and b are coprime, which needs no twiddle
// factors, and otherwise by Cooley and Tukey's.
func (p *program) splitDFT(a, b, sign int, in source, out sink) {
	n, coprime := a*b, a%b != 0 && b%a != 0
	middle := make([]number, n)
	for j2 := range b {
		p.dft(a, sign, func(j1 int) number {
			if coprime {
				return in((b*j1 + a*j2) % n)
			}
			return in(b*j1 + j2)
		}, func(k1 int, z number) { middle[k1*b+j2] = z })
	}
	for k1 := range a {
		p.dft(b, sign, func(j2 int) number {
			if coprime {
				return middle[k1*b+j2]
			}
			return p.rotate(middle[k1*b+j2], sign*k1*j2, n)
		}, func(k2 int, z number) {
			k := k1 + a*k2
			for coprime && k%b != k2 {
				k = (k + a) % n
			}
			out(k, z)
		})
	}
}
