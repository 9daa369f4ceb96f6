package surrogate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// mostPatterns bounds the patterns, since a move's work grows with their number. So does one for
	// every rowsPerPattern of the pool, where they cost half as much as B.
	mostPatterns, rowsPerPattern = 512, 5
	// patternBlock is the number of random vectors that are drawn at a time.
	patternBlock = 2 * gram.Batch
	// yardstickRows are the measurements against whose A the patterns' error is held.
	yardstickRows = 256
	// lostInRounding is the share of B's trace below which a remainder cannot be trusted.
	lostInRounding = 1e-13
	// flattestDrift is the least weight of a drift term in the target, beside the largest.
	flattestDrift = 1e-10
)

// patterns stand for B, which is smooth twice over, by a Nyström approximation:
//
//	[B, HΓWX; XᵀWΓHᵀ, XᵀWX + W_β] = FFᵀ + R
//
// F is the block of the constraints of a few orthonormal patterns in the target, the drift's
// among them, and A follows from their variances. What R leaves out of N·A lies between 0
// and its trace over the subset.
type patterns struct {
	factor dense.Matrix // F
	// leading has F's columns for the drift, and as few principal axes of the others as serve a search.
	leading dense.Matrix
	// probes are random signs z that had no part in F, and missed is Rz.
	probes, missed dense.Matrix
}

// findPatterns grows F until the trace of R is below the tolerance's share of N·A for a random
// subset. It returns nil, mostly after a few blocks, if that would take too many.
func (m *Model) findPatterns(ctx context.Context, quick *gram.System) (*patterns, error) {
	s := m.system
	most := min(mostPatterns, s.N/rowsPerPattern)
	ctx, step := progress.Start(ctx, "patterns in the target", most/patternBlock+1)
	stick, err := m.newYardstick(ctx, quick)
	if err != nil {
		return nil, err
	}
	p := &patterns{factor: dense.New(s.N+s.P, 0), probes: dense.New(s.N+s.P, patternBlock), missed: dense.New(s.N+s.P, patternBlock)}
	if s.P > 0 {
		core := m.weightedDrift.RowRange(s.N, s.N+s.P).Clone()
		fresh := p.absorb(m.weightedDrift, core, flattestDrift*core.Trace())
		if stick.explain(fresh); fresh.Cols < s.P {
			return nil, nil
		}
	}
	var rests []float64
	for drawn := 0; ; drawn += patternBlock {
		rest, err := p.probe(ctx, m, drawn)
		if step(); err != nil {
			return nil, err
		}
		rests = append(rests, rest)
		goal, floor := m.tolerance*stick.left, lostInRounding*rests[0]
		switch {
		case !(goal > floor):
			return nil, nil
		case rest <= goal:
			return p, p.lead(s.P, goal/2)
		case drawn+patternBlock > most || !mayReach(rests, most/patternBlock, goal):
			return nil, nil
		}
		stick.explain(p.absorb(p.missed, dense.Mul(dense.T, dense.N, p.probes, p.missed), floor))
	}
}

// mayReach reports whether the traces of R after each block, which fall about as a power
// of their number from the second on, may come down to the goal by the last block.
func mayReach(rests []float64, last int, goal float64) bool {
	const quickening = 1.25 // the power grows somewhat
	now := len(rests) - 1
	if now < 3 {
		return true
	}
	power := math.Log(rests[now/2]/rests[now]) / math.Log(float64(now)/float64(now/2))
	return rests[now]*math.Pow(float64(now)/float64(last), quickening*power) <= goal
}

// probe draws new probes, and returns their estimate of R's trace. What rounding has made
// negative counts against it.
func (p *patterns) probe(ctx context.Context, m *Model, drawn int) (float64, error) {
	s := m.system
	signs := p.probes.RowRange(0, s.N)
	gram.Signs(signs, seed.Stream(m.seed, "patterns", drawn))
	if err := s.ApplyWeighted(ctx, "", p.missed.RowRange(0, s.N), signs, m.target.Weights[:s.M]); err != nil {
		return 0, err
	}
	dense.Gemm(dense.T, dense.N, 1, m.weightedDrift, p.probes, 0, p.missed.RowRange(s.N, s.N+s.P))
	dense.Gemm(dense.N, dense.N, -1, p.factor, dense.Mul(dense.T, dense.N, p.factor, p.probes), 1, p.missed)
	return floats.Norm(dense.ColumnDots(p.probes, p.missed), 1) / patternBlock, nil
}

// absorb extends F from an image RZ and its core ZᵀRZ, which it spoils, and returns the new
// columns. It passes over pivots below the floor.
func (p *patterns) absorb(image, core dense.Matrix, floor float64) dense.Matrix {
	root, pivots := dense.PivotedCholesky(core, floor)
	fresh := gram.Columns(image, pivots)
	dense.SolveRight(dense.T, root, fresh)
	p.factor = gram.Widened(p.factor, p.factor.Cols+fresh.Cols)
	p.factor.ColRange(p.factor.Cols-fresh.Cols, p.factor.Cols).CopyFrom(fresh)
	return fresh
}

// lead sets the leading patterns, after so many of the drift. Of no subset as large as the
// yardstick do they leave out a further trace of more than spare.
func (p *patterns) lead(drift int, spare float64) error {
	const step = 8
	random := p.factor.ColRange(drift, p.factor.Cols)
	squares := dense.New(random.Cols, random.Cols)
	dense.Syrk(dense.T, 1, random, 0, squares)
	_, axes, err := dense.SymEigen(squares)
	if err != nil {
		return fmt.Errorf("the patterns in the target: %w", err)
	}
	turned := p.factor.Clone()
	dense.Gemm(dense.N, dense.N, 1, random, axes, 0, turned.ColRange(drift, turned.Cols))
	kept, dropped := turned.Cols, make([]float64, turned.Rows)
	for ; kept > drift+step; kept -= step {
		for i := range dropped {
			last := turned.Row(i)[kept-step : kept]
			dropped[i] += dense.Dot(last, last)
		}
		sorted := slices.Clone(dropped)
		if slices.Sort(sorted); floats.Sum(sorted[len(sorted)-yardstickRows:]) > spare {
			break
		}
	}
	p.leading = turned.ColRange(0, kept)
	return nil
}

// A yardstick follows N·A of some random measurements as patterns are found. It takes the drift
// as known and no error as shared, which can only make it stricter.
type yardstick struct {
	rows []int
	root dense.Matrix // of their I + K
	left float64
}

func (m *Model) newYardstick(ctx context.Context, s *gram.System) (*yardstick, error) {
	y := &yardstick{rows: seed.Stream(m.seed, "yardstick", 0).Perm(s.N)[:yardstickRows], left: m.priorTrace}
	slices.Sort(y.rows)
	k, err := s.Rows(y.rows).Matrix(ctx)
	if err != nil {
		return nil, err
	}
	y.root = dense.New(k.Rows, k.Cols)
	_, err = gram.FactorShifted(y.root, func(l dense.Matrix) { l.CopyFrom(k) })
	return y, err
}

// explain takes away what the measurements tell of further patterns.
func (y *yardstick) explain(columns dense.Matrix) {
	seen := dense.New(len(y.rows), columns.Cols)
	seen.Gather(columns, y.rows)
	dense.SolveLeft(dense.N, y.root, seen)
	y.left -= gram.Inner(seen, seen)
}
