package posterior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// auditedForms is the most predictions that an audit looks at.
	auditedForms = 12
	// auditedSums is the least number of random sums of the modes behind the error of D.
	auditedSums = 2
	// The margins multiply the largest errors that an audit finds, for those that it does not.
	varianceMargin, entropyMargin = 5, 3
)

// audit measures what shortcuts have cost a posterior that is scored. It estimates zᵀs by
// weights x on the data, and whatever those are, that has the variance
// (z − Hᵀx)ᵀΓ(z − Hᵀx) + |x|². The exact operators give this without cancellation, to be
// set beside what the posterior takes it to be. The z are some predictions and the audited
// fields. For D, z is 0 and x is a random sum of the modes.
func (p *Posterior) audit(ctx context.Context, exact *gram.System) (slack, error) {
	cells := p.auditedCells()
	fields := p.auditedFields(cells)
	forms := p.auditedForms()
	probes := slices.Concat(fields, forms)
	o, err := p.project(ctx, probes)
	if err != nil {
		return slack{}, err
	}
	mended, err := p.mend(ctx, o.shares.ColRange(len(fields), len(probes)))
	if err != nil {
		return slack{}, err
	}
	shares := dense.New(p.root.Cols, (len(probes)+auditedSums+gram.HalfBatch-1)/gram.HalfBatch*gram.HalfBatch)
	gram.Signs(shares, seed.Stream(p.options.Seed, "audit", 1))
	shares.ColRange(0, len(probes)).CopyFrom(o.shares)
	x := dense.Mul(dense.N, dense.N, p.root, shares)

	claimed := p.dataVariances(x, shares)
	floats.Add(claimed[:len(probes)], o.before)
	floats.AddScaled(claimed[:len(probes)], -2, dense.ColumnDots(x.ColRange(0, len(probes)), o.constraints))
	floats.Add(claimed[len(fields):len(probes)], mended)
	actual, err := exact.Residuals(ctx, probes, x)
	if err != nil {
		return slack{}, err
	}
	floats.Add(actual, dense.ColumnDots(x, x))

	var found slack
	for j, cell := range cells {
		if p.explained != nil {
			found.variance = max(found.variance, math.Abs(p.explained[cell]-o.explained[j])/actual[j])
		}
	}
	for j, v := range actual {
		if off := math.Abs(v - claimed[j]); j >= len(probes) {
			found.entropy = max(found.entropy, off)
		} else if off != 0 {
			found.variance = max(found.variance, off/v)
		}
	}
	return slack{varianceMargin * found.variance, entropyMargin * found.entropy}, nil
}

// auditedCells returns the cell of G, and that of the whole map which keeps least of its variance.
func (p *Posterior) auditedCells() []int {
	worst, _ := p.peak(p.score.Variance)
	prior := p.system.Covariance.Diagonal()
	return []int{worst, floats.MinIdx(floats.DivTo(slices.Clone(prior), p.score.Variance, prior))}
}

// auditedFields returns the cells, a random field on the target for A, and the direction
// of E if that was kept.
func (p *Posterior) auditedFields(cells []int) (fields [][]float64) {
	for _, cell := range cells {
		fields = append(fields, pages.Make[float64](p.system.M))
		fields[len(fields)-1][cell] = 1
	}
	random := dense.New(p.system.M, 1)
	gram.Signs(random, seed.Stream(p.options.Seed, "audit", 0))
	floats.Mul(random.Data, p.target.Roots[:p.system.M])
	fields = append(fields, random.Data)
	if p.worst != nil {
		fields = append(fields, floats.MulTo(slices.Clone(p.worst), p.worst, p.target.Roots))
	}
	return fields
}

func (p *Posterior) auditedForms() (some [][]float64) {
	forms := p.target.Forms
	if p.target.Unweighted != nil {
		forms = p.target.Unweighted
	}
	for k, count := 0, min(len(forms), auditedForms); k < count; k++ {
		some = append(some, forms[k*len(forms)/count])
	}
	return some
}

// dataVariances returns what the update takes xᵀ(I + K)x to be, for x = R·shares.
func (p *Posterior) dataVariances(x, shares dense.Matrix) []float64 {
	if p.truncated == nil || p.truncated.guide != nil {
		return dense.ColumnDots(shares, shares)
	}
	turned, variances := dense.Mul(dense.N, dense.N, p.truncated.rotation, shares), dense.ColumnDots(x, x)
	floats.Add(variances, dense.ColumnDots(turned, turned))
	return variances
}
