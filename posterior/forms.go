package posterior

import (
	"context"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// observed holds what is known of some linear forms of the unknowns, a column for each.
type observed struct {
	constraints dense.Matrix
	shares      dense.Matrix // the weights on the data that estimate the forms are R·shares

	// Their variances: the prior's, what the modes take from it, and what the drift adds.
	before, explained, ofDrift []float64
	after                      []float64
}

// project is observe without the variances afterwards.
func (p *Posterior) project(ctx context.Context, vectors [][]float64) (o observed, err error) {
	if o.constraints, o.before, err = p.system.Observe(ctx, vectors); err != nil {
		return o, err
	}
	modes, drift := p.split(o.constraints)
	o.explained, o.ofDrift, o.shares = dense.ColumnDots(modes, modes), dense.ColumnDots(drift, drift), modes
	dense.Gemm(dense.N, dense.N, 1, p.seenDrift, dense.Mul(dense.N, dense.N, p.drift.Root, drift), 1, o.shares)
	return o, nil
}

// observe finds what the data tell of vectors of the unknowns.
func (p *Posterior) observe(ctx context.Context, vectors [][]float64) (observed, error) {
	o, err := p.project(ctx, vectors)
	if err == nil {
		o.after, err = p.mend(ctx, o.shares)
	}
	for j, correction := range o.after {
		o.after[j] = max(o.before[j]-o.explained[j]+correction, 0) + o.ofDrift[j]
	}
	return o, err
}

// mend corrects variances for E = Rᵀ(I + K)R − I, which a sweep in single precision leaves at
// some 10⁻⁷. A sum over many cells may keep less of its prior variance than that. To second
// order the correction is uᵀEu − |Eu|², for the shares u.
func (p *Posterior) mend(ctx context.Context, shares dense.Matrix) ([]float64, error) {
	if p.swept == gram.Double || p.explained == nil {
		return make([]float64, shares.Cols), nil
	}
	x, image := dense.Mul(dense.N, dense.N, p.root, shares), dense.New(p.system.N, shares.Cols)
	if err := p.system.Apply(ctx, image, x); err != nil {
		return nil, err
	}
	image.AddScaled(1, x)
	off := shares.Clone()
	dense.Gemm(dense.T, dense.N, 1, p.root, image, -1, off)
	corrections := dense.ColumnDots(shares, off)
	dense.Axpy(corrections, -1, dense.ColumnDots(off, off))
	return corrections, nil
}
