package sampling

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
)

const (
	// vagueDrift is the prior variance of a coefficient, beside that of a sample. It
	// stands for a flat prior, and keeps every gain finite.
	vagueDrift = 1e5
	// leastNoise, beside the sill, keeps the inverse of the kriging system sound.
	leastNoise = 1e-6
)

// A Scout holds a design, and tells what other samples would add to it. It serves
// one goroutine.
//
// It keeps the inverse Q of the kriging system [−I/τ, Xᵀ; X, K + R], which a sample
// joins or leaves in O(n²). With φ(c) = [x(c); k(samples, c)] and λ = Qφ(c), the
// posterior covariance of c with any t is k(t, c) − λᵀφ(t).
type Scout struct {
	*Atlas
	rows    []int
	sampled covariogram.Places
	store   dense.Matrix // Q is its leading part
	vague   float64      // τ

	// Work space.
	ratio         float64 // of the last quadrature
	list          []int
	asked, summed covariogram.Places
	phi, lambda   dense.Matrix // a row for each sample asked about
	basis, rest   dense.Matrix
}

// Scout returns a scout that holds the given rows.
func (a *Atlas) Scout(rows []int) *Scout {
	s := &Scout{Atlas: a, vague: vagueDrift * (a.sill + a.noise(a.spokesman[0]))}
	s.Hold(rows)
	return s
}

func (s *Scout) size() int { return s.system.P + len(s.rows) }

func (s *Scout) q() dense.Matrix { return s.store.View(0, s.size(), 0, s.size()) }

func (a *Atlas) flooredNoise(row int) float64 { return max(a.noise(row), leastNoise*a.sill) }

// reserve makes room for one more sample, and keeps Q.
func (s *Scout) reserve() {
	if n := s.size(); n >= s.store.Rows {
		old := s.store
		s.store = dense.New(n+n/4+8, n+n/4+8)
		s.store.View(0, old.Rows, 0, old.Rows).CopyFrom(old)
	}
}

// Hold computes Q afresh for some rows, in O(n³). That also rids it of rounding.
func (s *Scout) Hold(rows []int) {
	rows = s.firstVisits(rows)
	s.rows, s.sampled = append(s.rows[:0], rows...), s.sampled.Gather(s.places, rows)
	s.reserve()
	n, p, q := len(rows), s.system.P, s.q()
	inverse, drift := dense.New(n, n), dense.New(n, p)
	drift.Gather(s.system.Drift, operator.Pick(s.unknown, rows))
	s.factor(inverse)
	dense.InvertCholesky(inverse)
	pull := dense.Mul(dense.N, dense.N, inverse, drift)
	spread := s.driftCovariance(dense.Mul(dense.T, dense.N, drift, pull))
	corner, edge := q.View(0, p, 0, p), dense.Mul(dense.N, dense.N, pull, spread)
	corner.Zero()
	corner.AddScaled(-1, spread)
	q.View(p, p+n, 0, p).CopyFrom(edge)
	q.View(0, p, p, p+n).TransposeFrom(edge)
	dense.Gemm(dense.N, dense.T, -1, edge, pull, 1, inverse)
	q.View(p, p+n, p, p+n).CopyFrom(inverse)
}

// factor sets l to the Cholesky factor of K + R.
func (s *Scout) factor(l dense.Matrix) {
	factorize(l, s.sill, func() {
		s.sum.Fill(l, s.sampled, s.sampled)
		s.addNugget(l, s.rows)
		for i, row := range s.rows {
			l.Set(i, i, l.At(i, i)+s.flooredNoise(row))
		}
	})
}

// factorize factors what fill puts in l, with as much more on its diagonal as that takes.
func factorize(l dense.Matrix, sill float64, fill func()) {
	for jitter := 0.0; jitter < sill; jitter = max(100*jitter, leastNoise*sill) {
		fill()
		if l.AddDiagonal(jitter); dense.Cholesky(l) == nil {
			return
		}
	}
}

// driftCovariance inverts the information on the drift, with that of its vague prior.
func (s *Scout) driftCovariance(information dense.Matrix) dense.Matrix {
	l := dense.New(information.Rows, information.Rows)
	factorize(l, 1+information.Trace(), func() {
		l.CopyFrom(information)
		l.AddDiagonal(1 / s.vague)
	})
	dense.InvertCholesky(l)
	return l
}

// addNugget adds it where one of some rows, and a sample held, read one unknown.
func (s *Scout) addNugget(k dense.Matrix, rows []int) {
	if s.sum.Nugget == 0 {
		return
	}
	for j, held := range s.rows {
		for i, row := range rows {
			if s.unknown[row] == s.unknown[held] {
				k.Set(i, j, k.At(i, j)+s.sum.Nugget)
			}
		}
	}
}

// krige sets φ and λ for some rows, as if the sample in a slot were not held, or
// as it is if that is negative. It returns the variance of each.
func (s *Scout) krige(rows []int, slot int) []float64 {
	p, n, q := s.system.P, s.size(), s.q()
	s.phi.Resize(len(rows), n)
	s.lambda.Resize(len(rows), n)
	s.asked = s.asked.Gather(s.places, rows)
	s.sum.Fill(s.phi.ColRange(p, n), s.asked, s.sampled)
	s.addNugget(s.phi.ColRange(p, n), rows)
	for i, row := range rows {
		copy(s.phi.Row(i), s.system.Drift.Row(s.unknown[row]))
	}
	if len(rows) == 1 {
		dense.Gemv(dense.N, 1, q, s.phi.Row(0), 0, s.lambda.Row(0))
	} else {
		dense.Gemm(dense.N, dense.N, 1, s.phi, q, 0, s.lambda)
	}
	variances := make([]float64, len(rows))
	for i := range rows {
		lambda := s.lambda.Row(i)
		if at := p + slot; slot >= 0 {
			dense.Axpy(lambda, -lambda[at]/q.At(at, at), q.Row(at))
		}
		variances[i] = max(s.sill-dense.Dot(lambda, s.phi.Row(i)), 0)
	}
	return variances
}

// Add takes a row into the design.
func (s *Scout) Add(row int) {
	s.reserve()
	pivot := s.krige([]int{row}, -1)[0] + s.flooredNoise(row)
	border := append(s.lambda.Row(0)[:s.size():s.size()], -1)
	s.rows = append(s.rows, row)
	s.sampled = s.sampled.Gather(s.places, s.rows)
	q, last := s.q(), len(border)-1
	clear(q.Row(last))
	for i, v := range border {
		q.Set(i, last, 0)
		dense.Axpy(q.Row(i), v/pivot, border)
	}
}

// Drop takes a row out of the design.
func (s *Scout) Drop(row int) {
	slot := slices.Index(s.rows, row)
	q, at, last := s.q(), s.system.P+slot, s.size()-1
	column := slices.Clone(q.Row(at))
	for i, v := range column {
		dense.Axpy(q.Row(i), -v/column[at], column)
	}
	copy(q.Row(at), q.Row(last))
	for i := range last {
		q.Set(i, at, q.At(i, last))
	}
	s.rows[slot] = s.rows[len(s.rows)-1]
	s.rows = s.rows[:len(s.rows)-1]
	s.sampled = s.sampled.Gather(s.places, s.rows)
}

// Elbow returns the room around a row: the distance to the third nearest other
// sample, or the breadth of the candidates if there are not so many.
func (s *Scout) Elbow(row int) float64 {
	breadth := 2 * s.offered.Clusters[0].Radius
	nearest := [3]float64{breadth, breadth, breadth}
	for _, other := range s.rows {
		if d := s.distance(row, other); other != row && d < nearest[2] {
			nearest[2] = d
			slices.Sort(nearest[:])
		}
	}
	return math.Max(nearest[2], 1e-9*breadth)
}

// Near reports whether two rows are within a distance of each other.
func (a *Atlas) Near(i, j int, distance float64) bool { return a.distance(i, j) <= distance }
