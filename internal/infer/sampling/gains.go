package sampling

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

const (
	// nodesInPlane is about how many clusters stand for the target when gains are
	// summed over it. A volume takes three times as many.
	nodesInPlane = 240
	// rivalsPerRing is how many candidates are tried at each scale around a sample.
	rivalsPerRing = 10
	// farthestRival is in correlation lengths. Beyond it the target's clusters
	// would be too coarse to tell one candidate from another.
	farthestRival = 1.5
	// rowsAtOnce bounds the work space.
	rowsAtOnce = 256
)

func (a *Atlas) nodes() int {
	if a.field.Domain().Dim() == 3 {
		return 3 * nodesInPlane
	}
	return nodesInPlane
}

// Local reports whether gains hold only for rows that lie close together. Otherwise
// they are exact, and any rows can be asked about at once.
func (a *Atlas) Local() bool {
	return a.criterion == posterior.A && a.cells != nil && len(a.cells.unknowns) > a.nodes()
}

// Rivals returns a row, and then candidates around it: all of its neighbours, and
// ever fewer out to half its elbow room.
func (s *Scout) Rivals(row int) []int {
	at, reach, breadth := s.at(row), s.Elbow(row)/2, s.offered.Clusters[0].Radius
	if s.Local() {
		reach = min(reach, farthestRival)
	}
	ring := func() (coarse bool) {
		s.list = s.offered.Within(s.list, at, reach, rivalsPerRing)
		return slices.ContainsFunc(s.list, func(k int) bool { return s.offered.Clusters[k].Radius > 0 })
	}
	coarse := ring()
	for !coarse && len(s.list) < rivalsPerRing && reach < 2*breadth {
		reach = max(1.5*reach, 1e-6*breadth)
		coarse = ring()
	}
	rivals := []int{row}
	for {
		for _, k := range s.list {
			if !slices.Contains(rivals, s.spokesman[k]) {
				rivals = append(rivals, s.spokesman[k])
			}
		}
		if !coarse || reach < 1e-9*breadth {
			return rivals
		}
		reach /= 2.5
		coarse = ring()
	}
}

// Gains returns what each of some rows would take from the criterion, in place of a
// row that is held, or beside all if that is negative. Where gains are [Atlas.Local],
// the rows must lie around the first.
func (s *Scout) Gains(rows []int, replaced int) []float64 {
	slot, gains := slices.Index(s.rows, replaced), make([]float64, 0, len(rows))
	var weights []float64
	switch s.criterion {
	case posterior.A:
		weights = s.chooseNodes(rows)
	case posterior.C:
		s.holdForms()
	}
	for part := range slices.Chunk(rows, rowsAtOnce) {
		variances := s.krige(part, slot)
		if s.criterion != posterior.D {
			s.covary(part)
		}
		for i, row := range part {
			v, noise := variances[i], s.flooredNoise(row)
			switch s.criterion {
			case posterior.A:
				gains = append(gains, s.squares(i, row, v, weights)/(v+noise)/s.target.Total)
			case posterior.C:
				gains = append(gains, dense.Dot(s.rest.Row(i), s.rest.Row(i))/(v+noise)/s.target.Total)
			default:
				gains = append(gains, math.Log1p(v/noise))
			}
		}
	}
	return gains
}

// chooseNodes picks the clusters that stand for the target around some rows, sets
// basis to their φ, a column each, and returns their weights.
func (s *Scout) chooseNodes(rows []int) []float64 {
	if s.list = s.list[:0]; s.cells == nil {
		s.basis.Resize(s.size(), 0)
		return nil
	}
	room, radius := s.Elbow(rows[0]), 0.0
	for _, row := range rows {
		radius = max(radius, s.distance(rows[0], row))
	}
	radius = max(radius/2, min(room, farthestRival)/4, 1e-12)
	s.list = s.cells.Around(s.list, s.at(rows[0]), radius, max(room, 2*radius), s.nodes(), &s.ratio)
	s.summed = s.summed.Gather(s.cells.places, s.list)
	s.basis.Resize(s.size(), len(s.list))
	s.sum.Fill(s.basis.RowRange(s.system.P, s.size()), s.sampled, s.summed)
	weights := make([]float64, len(s.list))
	for t, k := range s.list {
		weights[t] = s.cells.Clusters[k].Weight
		for j, x := range s.cells.drift.Row(k) {
			s.basis.Set(j, t, x)
		}
	}
	return weights
}

// holdForms sets basis to the φ of the predictions.
func (s *Scout) holdForms() {
	n := len(s.unknown)
	s.basis.Resize(s.size(), s.forms.Cols)
	s.basis.Gather(s.forms, append(gram.Range(n, n+s.system.P), s.rows...))
}

// covary sets rest to the posterior covariances of the rows just kriged with the columns of basis.
func (s *Scout) covary(rows []int) {
	s.rest.Resize(len(rows), s.basis.Cols)
	if s.criterion == posterior.C {
		s.rest.Gather(s.forms, rows)
	} else {
		s.sum.Fill(s.rest, s.asked, s.summed)
	}
	if len(rows) == 1 {
		dense.Gemv(dense.T, -1, s.basis, s.lambda.Row(0), 1, s.rest.Row(0))
	} else {
		dense.Gemm(dense.N, dense.N, -1, s.lambda, s.basis, 1, s.rest)
	}
}

// squares returns Σ w·C(t, c)² over the unknowns t, for the i-th row just kriged.
func (s *Scout) squares(i, row int, variance float64, weights []float64) (sum float64) {
	for t, c := range s.rest.Row(i) {
		sum += weights[t] * c * c
	}
	w, lambda, nugget := s.target.Weights, s.lambda.Row(i), s.sum.Nugget
	for j, weight := range w[s.system.M:] {
		sum += weight * lambda[j] * lambda[j]
	}
	if nugget == 0 {
		return sum
	}
	// The clusters know no nugget, which counts at the row's own unknown and at those sampled.
	sum += w[s.unknown[row]] * nugget * (2*variance - nugget)
	for slot, held := range s.rows {
		l := lambda[s.system.P+slot]
		sum -= w[s.unknown[held]] * l * l * nugget * (2*s.flooredNoise(held) + nugget)
	}
	return max(sum, 0)
}

// Value estimates the criterion of the design. For A it takes about so many of the
// target's cells, one from each cluster, and the same for every design.
func (s *Scout) Value(cells int) float64 {
	switch s.criterion {
	case posterior.A:
		return s.meanVariance(cells)
	case posterior.C:
		s.holdForms()
		return max(s.priorForms-gram.Inner(s.basis, dense.Mul(dense.N, dense.N, s.q(), s.basis)), 0) / s.target.Total
	}
	l, p := dense.New(len(s.rows), len(s.rows)), s.system.P
	s.factor(l)
	value := -gram.LogDet(l)
	for _, row := range s.rows {
		value += math.Log(s.flooredNoise(row))
	}
	spread := dense.New(p, p)
	factorize(spread, s.vague, func() {
		spread.Zero()
		spread.AddScaled(-1, s.q().View(0, p, 0, p))
	})
	return value + gram.LogDet(spread)
}

func (s *Scout) meanVariance(cells int) (sum float64) {
	p, n := s.system.P, s.size()
	for j, w := range s.target.Weights[s.system.M:] {
		sum -= w * s.q().At(j, j)
	}
	if s.cells == nil {
		return sum / s.target.Total
	}
	leaves, weights := s.cells.sample(cells)
	for lo := 0; lo < len(leaves); lo += rowsAtOnce {
		part := leaves[lo:min(lo+rowsAtOnce, len(leaves))]
		s.phi.Resize(len(part), n)
		s.lambda.Resize(len(part), n)
		s.phi.ColRange(0, p).Gather(s.cells.drift, part)
		s.summed = s.summed.Gather(s.cells.places, part)
		s.sum.Fill(s.phi.ColRange(p, n), s.summed, s.sampled)
		dense.Gemm(dense.N, dense.N, 1, s.phi, s.q(), 0, s.lambda)
		for i := range part {
			sum += weights[lo+i] * max(s.sill-dense.Dot(s.phi.Row(i), s.lambda.Row(i)), 0)
		}
	}
	// A cell that is sampled knows its nugget too: its variance is R − R²·Q there.
	for slot, row := range s.rows {
		q, noise := s.q().At(p+slot, p+slot), s.flooredNoise(row)
		apart := noise + s.sum.Nugget
		sum += s.target.Weights[s.unknown[row]] * ((apart*apart-noise*noise)*q - 2*s.sum.Nugget)
	}
	return sum / s.target.Total
}

// sample draws one point, by weight, from each of about n clusters of like size. It
// returns them as clusters of one, with the weights of those that they stand for.
func (c *cloud) sample(n int) (leaves []int, weights []float64) {
	rng := seed.Stream(0, "cells", 0)
	leaves = c.Within(nil, c.Clusters[0].Centre, math.Inf(1), n)
	for i, k := range leaves {
		weights = append(weights, c.Clusters[k].Weight)
		for c.Clusters[k].Len() > 1 {
			first, second := c.Clusters[k].Halves()
			if rng.Float64()*c.Clusters[k].Weight < c.Clusters[first].Weight {
				k = first
			} else {
				k = second
			}
		}
		leaves[i] = k
	}
	return leaves, weights
}

// unknownsOf returns the unknown that each of some rows reads.
func (p *Pool) unknownsOf(rows []int) []int { return operator.Pick(p.unknown, rows) }
