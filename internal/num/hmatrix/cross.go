package hmatrix

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

// A cross approximates blocks by adaptive cross approximation (Bebendorf, 2000).
// Each step takes one row and one column of the residual, which meet at a large
// entry, and subtracts the matrix of rank 1 that they span.
//
// That alone stops too soon at a repeated point, and can miss a part of the
// block. So a small step ends the work only once other rows and columns have small
// residuals too: those least like the ones seen so far, and some drawn at random.
// The latter matter on lattices, where a Gaussian kernel's residual vanishes along
// the lines through the pivots, and those take in all the corners.
type cross struct {
	kernel  Kernel
	floor   float64 // the root mean square error allowed
	sides   [2]side // the rows, and the columns
	rank    int
	random  rand.PCG
	scratch []float64
}

// A side is the points of the rows or of the columns, and their factor.
type side struct {
	points  []Point
	factor  []float64 // a run of len(points) values for each step
	pivots  []int     // the point at which each step's cross meets
	bound   []float64 // on the entries of each point
	novelty []float64 // each point's squared distance from the nearest one visited
}

func resized(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

func (s *side) reset(k Kernel, points []Point, other box) {
	n := len(points)
	s.points, s.bound, s.novelty, s.factor = points, resized(s.bound, n), resized(s.novelty, n), s.factor[:0]
	s.pivots = s.pivots[:0]
	for i, p := range points {
		s.bound[i], _ = other.span(box{p, p})
		s.novelty[i] = 1e300
	}
	k.Table.Map(s.bound)
}

// probe returns the point most likely to have been overlooked.
func (s *side) probe() int {
	best, most := 0, 0.0
	for i, bound := range s.bound {
		if score := bound * s.novelty[i]; score > most {
			best, most = i, score
		}
	}
	return best
}

// draw returns a point at random, with a preference for those that probe would take.
func (s *side) draw(random *rand.PCG, sums []float64) int {
	sum := 0.0
	for i, bound := range s.bound {
		sum += math.Sqrt(max(bound*s.novelty[i], 0))
		sums[i] = sum
	}
	i, _ := slices.BinarySearch(sums, sum*rand.New(random).Float64())
	return i
}

// largest returns the index of the value of largest size.
func largest(values []float64) int {
	best, most := 0, 0.0
	for i, v := range values {
		if v = math.Abs(v); v > most {
			best, most = i, v
		}
	}
	return best
}

func (s *side) matrix(rank int) dense.Matrix { return dense.Shape(rank, len(s.points), s.factor) }

// skeleton returns the pivots of a side, and its factor at them.
func (s *side) skeleton() skeleton {
	rank := len(s.pivots)
	k := skeleton{make([]Point, rank), dense.New(rank, rank)}
	for j, pivot := range s.pivots {
		k.pivots[j] = s.points[pivot]
		for step := range j + 1 {
			k.lower.Set(j, step, s.factor[step*len(s.points)+pivot])
		}
	}
	return k
}

// residual returns what is left of the entries of point i of one side. It lies
// in the other side's factor, where the next step belongs.
func (c *cross) residual(from, i int) []float64 {
	own, other := &c.sides[from], &c.sides[1-from]
	n := len(other.points)
	other.factor = slices.Grow(other.factor[:c.rank*n], n)[:(c.rank+1)*n]
	values := other.factor[c.rank*n:]
	c.kernel.row(values, own.points[i], other.points)
	c.scratch = resized(c.scratch, c.rank)
	for step := range c.scratch {
		c.scratch[step] = own.factor[step*len(own.points)+i]
	}
	dense.Gemv(dense.T, -1, other.matrix(c.rank), c.scratch, 1, values)
	c.visit(own, i)
	return values
}

func (c *cross) visit(s *side, i int) {
	c.scratch = resized(c.scratch, len(s.points))
	distances(c.scratch, &s.points[i], s.points)
	for j, d := range c.scratch {
		if d < s.novelty[j] {
			s.novelty[j] = d
		}
	}
}

// So many rows and columns in a row must show nothing: probed first, then drawn.
const (
	probes = 4
	draws  = 16
)

// approximate leaves the block as the product of the sides' factors. It reports
// false if those would take more room than the block itself.
func (c *cross) approximate(points []Point, rows, cols *cluster) bool {
	c.rank = 0
	c.random.Seed(uint64(rows.start), uint64(cols.start))
	c.sides[0].reset(c.kernel, points[rows.start:rows.end], cols.box)
	c.sides[1].reset(c.kernel, points[cols.start:cols.end], rows.box)
	from, i := 0, c.sides[0].probe()
	for quiet := 0; quiet <= probes+draws; {
		if next, ok := c.step(from, i); ok {
			i, quiet = next, 0
		} else {
			from, quiet = 1-from, quiet+1
			i = c.suspect(&c.sides[from], quiet)
		}
		if c.rank*(rows.size()+cols.size()) >= rows.size()*cols.size() {
			return false
		}
	}
	return true
}

func (c *cross) suspect(s *side, quiet int) int {
	if quiet <= probes {
		return s.probe()
	}
	c.scratch = resized(c.scratch, len(s.points))
	return s.draw(&c.random, c.scratch)
}

// step adds the cross through point i of one side, and returns the point to go
// on from, unless the residual of point i is small enough.
func (c *cross) step(from, i int) (next int, added bool) {
	line := c.residual(from, i)
	if dense.Dot(line, line) <= c.floor*c.floor*float64(len(line)) {
		return 0, false
	}
	j := largest(line)
	across := c.residual(1-from, j)
	dense.Scale(line, 1/line[j])
	c.rank++
	c.sides[from].pivots, c.sides[1-from].pivots = append(c.sides[from].pivots, i), append(c.sides[1-from].pivots, j)
	pivot := across[i]
	across[i] = 0
	next = largest(across)
	across[i] = pivot
	return next, true
}
