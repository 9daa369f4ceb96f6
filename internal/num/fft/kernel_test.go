package fft

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/simd"
)

// A family is the kernels of one kind, and the shape of their arguments.
type family struct {
	name         string
	kernels      byRadix
	legs         int // for each unit of radix
	count, block int
}

func families(s *kernelSet) []family {
	return []family{
		{"fromReal", s.fromReal, 1, 3, 1}, {"toReal", s.toReal, 1, 3, 1},
		{"expand", s.expand, 2, 3, 1}, {"contract", s.contract, 2, 3, 1},
		{"split", s.split, 1, 3, 2}, {"merge", s.merge, 1, 3, 2},
		{"leafForward", s.leafForward, 1, 1, 3}, {"leafBackward", s.leafBackward, 1, 1, 3},
		{"filter", s.filter, 1, 1, 3}, {"filterLanes", s.filterLanes, 1, 1, 3},
	}
}

// run returns all that a kernel could write, with the values around it.
func (f family) run(radix int) []float64 {
	const stride = 21
	n := f.block * f.count * f.legs * radix * element
	line, cells := noise(n+2), noise(f.count*radix*stride)
	ahead := overElements(cells, stride, 4, 3)
	f.kernels[radix](line[1:n+1], cells[1:], noise(1000), f.count*element, stride, f.count, &ahead)
	return slices.Concat(line, cells)
}

func TestKernelsEqualTheirPlainTwins(t *testing.T) {
	twins := families(&kernelsPlain)
	for _, level := range simd.Levels()[1:] {
		for i, f := range families(kernelsFor(level)) {
			for radix, k := range twins[i].kernels {
				if k != nil && !floats.EqualApprox(f.run(radix), twins[i].run(radix), 1e-13) {
					t.Errorf("%s of radix %d differs in %v", f.name, radix, level)
				}
			}
		}
	}
}

func TestTranspose(t *testing.T) {
	src := noise(400)
	want := make([]float64, 400)
	for i := range 3 * lanes * lanes {
		tile, row, column := i/64, i/8%8, i%8
		want[tile*100+column*11+row] = src[tile*9+row*40+column]
	}
	for _, level := range simd.Levels() {
		got := make([]float64, 400)
		if kernelsFor(level).transpose(got, 11, 100, src, 40, 9, 3); !slices.Equal(got, want) {
			t.Errorf("the tiles differ in %v", level)
		}
	}
}
