package gram

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/seed"
)

// A Sketch is an orthonormal basis Z of HΓΩ, for random Ω, with its image KZ.
// It spans nearly the dominant eigenvectors of K.
type Sketch struct {
	Basis, Image dense.Matrix

	system *System
	seed   uint64
}

// Sketch returns an empty sketch, to be grown.
func (s *System) Sketch(seed uint64) *Sketch {
	return &Sketch{Basis: dense.New(s.N, 0), Image: dense.New(s.N, 0), system: s, seed: seed}
}

// SketchBytes estimates the memory of a sketch with all that is derived from it.
func (s *System) SketchBytes(size int) float64 {
	return 8 * float64(size) * (5*float64(s.N) + 4*float64(size))
}

// FullSketch is the size at which a sketch holds every mode. Random signs need a
// few spare columns to be sure of that.
func (s *System) FullSketch() int { return min(s.N, s.M+20) }

// AffordableSketch returns the largest size, up to most, that is of use and fits in
// memory beside so many other systems that each keep two factors of that size.
func (s *System) AffordableSketch(most, others int) int {
	size := min(most, s.FullSketch())
	for size > 4*Batch && s.SketchBytes(size)+2*8*float64(others*size)*float64(s.N) > 0.6*memory.Limit() {
		size -= size / 16
	}
	return size
}

// Grow extends the sketch to size columns, at most n, for two products with Γ
// for each new one.
func (k *Sketch) Grow(ctx context.Context, size int) error {
	s, old := k.system, k.Basis.Cols
	if err := memory.Check("engine", fmt.Sprintf("%d modes of %d measurements", size, s.N), s.SketchBytes(size)); err != nil {
		return err
	}
	k.Basis, k.Image = Widened(k.Basis, size), Widened(k.Image, size)
	basis, image := k.Basis.ColRange(old, size), k.Image.ColRange(old, size)
	err := s.Stream(ctx, "random sketch", size-old, func(lo, hi int, field dense.Matrix) {
		Signs(field, seed.Stream(k.seed, "sketch", old+lo))
		s.Smooth(field)
		s.Measure(basis.ColRange(lo, hi), field)
	})
	if err != nil {
		return err
	}
	if !(Inner(basis, basis) < 1e300) {
		return errNotFinite
	}
	dense.Orthonormalize(k.Basis, old)
	return s.Stream(ctx, "modes", size-old, func(lo, hi int, field dense.Matrix) {
		s.Spread(field, basis.ColRange(lo, hi))
		s.Measure(image.ColRange(lo, hi), field)
	})
}

// Widened returns a copy of a with zero columns after its own, so many in all.
func Widened(a dense.Matrix, cols int) dense.Matrix {
	wide := dense.New(a.Rows, cols)
	wide.ColRange(0, a.Cols).CopyFrom(a)
	return wide
}

// signsOf has, for each byte, its bits as ±1.
var signsOf = func() (table [256][8]float64) {
	for b := range table {
		for bit := range 8 {
			table[b][bit] = float64(1 - 2*(b>>bit&1))
		}
	}
	return table
}()

// Signs fills a matrix that is no view with random ±1.
func Signs(a dense.Matrix, rng *rand.Rand) {
	for rest := a.Data[:a.Rows*a.Cols]; len(rest) > 0; {
		bits := rng.Uint64()
		for range 8 {
			rest = rest[copy(rest, signsOf[uint8(bits)][:]):]
			bits >>= 8
		}
	}
}
