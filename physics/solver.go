package physics

import (
	"context"
	"fmt"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/num/sparse/cholesky"
	"github.com/oed/oed/internal/num/sparse/multigrid"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
)

// A solver overwrites a block b with A⁻¹b.
type solver interface {
	Solve(ctx context.Context, b dense.Matrix) error
}

// A method is one way to solve for the drawdown of all sites.
type method struct {
	prepare    func(context.Context, *sparse.CSR) (solver, error)
	batch      int     // the sites of one solve
	seconds    float64 // a rough time on one core, only for choosing
	setupBytes float64
	batchBytes float64 // for each solve under way
}

func direct(m *mesh, sites int) method {
	const batch, flopsPerSecond, secondsPerEntry = 24, 50e9, 6e-9
	cost := cholesky.Estimate(m.cells)
	return method{
		prepare: func(ctx context.Context, a *sparse.CSR) (solver, error) { return cholesky.New(ctx, a, m.cells) },
		batch:   batch,
		seconds: (cost.Flops+4*cost.Entries*float64(sites))/flopsPerSecond + cost.Entries*secondsPerEntry,

		setupBytes: cost.Bytes(),
		batchBytes: 8 * float64(min(batch, sites)) * float64(m.len()),
	}
}

func iterative(m *mesh, sites int) method {
	const batch, blocks = 8, 7
	const setupSeconds, siteSeconds, setupBytes = 2e-6, 0.5e-6, 600 // each for one cell
	cells := float64(m.len())
	return method{
		prepare: func(ctx context.Context, a *sparse.CSR) (solver, error) { return multigrid.New(ctx, a) },
		batch:   batch,
		seconds: cells * (setupSeconds + siteSeconds*float64(sites)),

		setupBytes: cells * setupBytes,
		batchBytes: 8 * blocks * float64(min(batch, sites)) * cells,
	}
}

// heldBytes returns the memory that every method needs: the matrix, and the flow.
func heldBytes(m *mesh, sites int) float64 {
	const stencilBytes = 200
	return float64(m.len()) * (stencilBytes + 8*float64(sites))
}

// chooseMethods returns the methods that fit in memory, the better first. The
// factorization is exact, so multigrid has to be clearly quicker to come first.
func chooseMethods(m *mesh, sites int) ([]method, error) {
	held := heldBytes(m, sites)
	what := fmt.Sprintf("flow from %d sites through %d cells", sites, m.len())
	if err := memory.Check("domain.cells", what, held); err != nil {
		return nil, err
	}
	first, second := direct(m, sites), iterative(m, sites)
	if 1.5*second.seconds < first.seconds || first.setupBytes > memory.Limit()/2 {
		first, second = second, first
	}
	var fitting []method
	least := math.Inf(1)
	for _, way := range []method{first, second} {
		need := held + way.setupBytes + way.batchBytes
		least = min(least, need)
		if need <= memory.Limit() {
			fitting = append(fitting, way)
		}
	}
	return fitting, memory.Check("domain.cells", what, least)
}

// A pumping solves for the drawdown of a unit rate at each site of an aquifer.
type pumping struct {
	aquifer *aquifer
	sites   *sparse.CSR // the weights of the cells, for each site
	methods []method
	blocks  pages.Shelf[dense.Matrix]
}

// balanceTolerance bounds the share of the water that a solution may lose or gain.
// Rounding in the matrix acts as a leak, so this catches a system that is too badly
// conditioned to solve, even where the factorization goes through.
const balanceTolerance = 1e-4

// solve fills a row of drawdown for each site, by the first method that succeeds. It
// returns the largest share of the water that one of them loses or gains.
func (p *pumping) solve(ctx context.Context, leakance float64, drawdown dense.Matrix) (imbalance float64, err error) {
	drains := make([]float64, drawdown.Cols)
	a, err := p.aquifer.matrix(ctx, leakance, drains)
	if err != nil {
		return 0, err
	}
	for _, way := range p.methods {
		if err = p.solveBy(ctx, way, a, drawdown); err == nil {
			imbalance, err = balance(drawdown, drains)
		}
		if err == nil || ctx.Err() != nil {
			return imbalance, err
		}
	}
	return 0, unsolvable(err)
}

func unsolvable(cause error) error {
	return fault.New("the flow equation cannot be solved (%w): the conductivities are too far apart, "+
		"or the cells too stretched; check that the field is ln K", cause)
}

func balance(drawdown dense.Matrix, drains []float64) (worst float64, err error) {
	for site := range drawdown.Rows {
		out := dense.Dot(drains, drawdown.Row(site))
		if worst = max(worst, math.Abs(out-1)); !(worst <= balanceTolerance) {
			return worst, fmt.Errorf("the flow across the boundary is %.6g times the rate", out)
		}
	}
	return worst, nil
}

func (p *pumping) solveBy(ctx context.Context, way method, a *sparse.CSR, drawdown dense.Matrix) error {
	count := drawdown.Rows
	batches := (count + way.batch - 1) / way.batch
	ctx, step := progress.Start(ctx, "solving for flow", batches)
	s, err := way.prepare(ctx, a)
	if err != nil {
		return err
	}
	spare := memory.Limit() - heldBytes(p.aquifer.mesh, count) - way.setupBytes
	workers := int(min(max(spare/2/way.batchBytes, 1), float64(batches)))
	return par.Limited(ctx, batches, workers, func(batch int) error {
		defer step()
		block := p.blocks.Get()
		defer p.blocks.Put(block)
		first := batch * way.batch
		block.Resize(drawdown.Cols, min(way.batch, count-first))
		clear(block.Data)
		for j := range block.Cols {
			cells, weights := p.sites.Row(first + j)
			for k, cell := range cells {
				block.Set(int(cell), j, weights[k])
			}
		}
		if err := s.Solve(ctx, *block); err != nil {
			return err
		}
		drawdown.RowRange(first, first+block.Cols).TransposeFrom(*block)
		return nil
	})
}
