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

// solve finds the drawdown of each site, by the first method that succeeds.
func (f *flow) solve(ctx context.Context, a *sparse.CSR, sites *sparse.CSR, methods []method) error {
	var err error
	for _, way := range methods {
		if err = f.solveBy(ctx, way, a, sites); err == nil || ctx.Err() != nil {
			return err
		}
	}
	return fault.New("the flow equation cannot be solved (%w): the conductivities are too far apart, "+
		"or the cells too stretched; check that the field is ln K", err)
}

func (f *flow) solveBy(ctx context.Context, way method, a *sparse.CSR, sites *sparse.CSR) error {
	count, _ := sites.Dims()
	batches := (count + way.batch - 1) / way.batch
	ctx, step := progress.Start(ctx, "solving for flow", batches)
	s, err := way.prepare(ctx, a)
	if err != nil {
		return err
	}
	spare := memory.Limit() - heldBytes(f.mesh, count) - way.setupBytes
	workers := int(min(max(spare/2/way.batchBytes, 1), float64(batches)))
	var blocks pages.Shelf[dense.Matrix]
	return par.Limited(ctx, batches, workers, func(batch int) error {
		defer step()
		block := blocks.Get()
		defer blocks.Put(block)
		first := batch * way.batch
		block.Resize(f.len(), min(way.batch, count-first))
		return f.solveBatch(ctx, s, sites, first, *block)
	})
}

// solveBatch pumps the sites from first on, one for each column of the block.
func (f *flow) solveBatch(ctx context.Context, s solver, sites *sparse.CSR, first int, block dense.Matrix) error {
	clear(block.Data)
	for j := range block.Cols {
		cells, weights := sites.Row(first + j)
		for k, cell := range cells {
			block.Set(int(cell), j, weights[k])
		}
	}
	if err := s.Solve(ctx, block); err != nil {
		return err
	}
	f.drawdown.view(first, first+block.Cols, 0, f.len()).TransposeFrom(block)
	for j := range block.Cols {
		if out := f.outflow(first + j); !(math.Abs(out-1) <= balanceTolerance) {
			return fmt.Errorf("the flow across the boundary is %.6g times the rate", out)
		}
	}
	return nil
}

// balanceTolerance bounds the share of the water that a solution may lose or gain.
// Rounding in the matrix acts as a leak, so this catches a system that is too badly
// conditioned to solve, even where the factorization goes through.
const balanceTolerance = 1e-4

// outflow returns the flow across the boundary for a unit rate at a site. There a
// face's slope is also its conductance.
func (f *flow) outflow(site int) float64 {
	return dense.Dot(f.slopes.of(2 * f.dim)[:f.len()], f.drawdown.of(site)[:f.len()])
}
