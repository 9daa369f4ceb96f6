package posterior

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// Trace is Hutchinson's estimate of trace(a·Γ_post) from at least two random
// vectors, with its standard error. The operator is square, and acts on the cells
// or on all [Posterior.Len] unknowns; only its Apply is called.
func (p *Posterior) Trace(ctx context.Context, a prior.Operator, samples int) (trace, stdErr float64, err error) {
	rows, cols := a.Dims()
	switch {
	case rows != cols || (rows != p.system.M && rows != p.Len()):
		return 0, 0, fmt.Errorf("posterior: the operator is %d×%d, and must be square of order %d or %d", rows, cols, p.system.M, p.Len())
	case samples < 2:
		return 0, 0, fmt.Errorf("posterior: a standard error needs at least 2 samples, not %d", samples)
	}
	if err = p.identified(); err != nil {
		return 0, 0, err
	}
	terms := make([]float64, samples)
	err = p.system.Batches(ctx, "trace", samples, func(lo, hi int) error {
		z, conditioned, image := dense.New(p.Len(), hi-lo), dense.New(p.Len(), hi-lo), dense.New(rows, hi-lo)
		gram.Signs(z.RowRange(0, rows), seed.Stream(p.options.Seed, "trace", lo))
		p.system.Condition(conditioned, z, p.solve)
		a.Apply(image.Mat(), conditioned.RowRange(0, rows).Mat())
		copy(terms[lo:hi], dense.ColumnDots(image, z))
		return nil
	})
	if err != nil {
		return 0, 0, err
	}
	trace, deviation := stat.MeanStdDev(terms, nil)
	return trace, deviation / math.Sqrt(float64(samples)), nil
}
