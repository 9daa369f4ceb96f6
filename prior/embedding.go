package prior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/oed/oed/internal/num/bessel"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/sys/memory"
)

// An embedding draws fields of variance 1 on a grid.
//
// Circulant embedding is exact once the grid is padded to where the correlation
// has died out, which for a long kernel is much too far. But a Matérn correlation
// is a positive mixture of Gaussian ones. The long ones among them are smooth, and
// each is drawn exactly from a few waves along each axis. What remains is positive
// definite too, and short enough to embed.
type embedding struct {
	cells, padded [3]int
	long          []*separable
	short         *fft.Toeplitz // nil if nothing remains
}

const (
	// died is the correlation that counts as none.
	died = 1e-12
	// gaussianReach is where a Gaussian of length 1, and its spectrum, have died.
	gaussianReach = 7.5
	// mostDeficit is the error in a correlation that an embedding may cause.
	mostDeficit = 1e-8
)

var errNoEmbedding = errors.New("prior: no embedding is both exact and affordable")

func newEmbedding(ctx context.Context, g *Grid, k Kernel) (*embedding, error) {
	best := cheapestSplit(g, k)
	// A small grid may take half a second, and a large one a few products' time.
	if !(best.nanoseconds <= max(5e8, 500*float64(g.Len()))) {
		return nil, errNoEmbedding
	}
	if err := memory.Check("domain.cells", fmt.Sprintf("drawing a field of %d cells", g.Len()), best.bytes); err != nil {
		return nil, err
	}
	e := &embedding{cells: g.cells}
	for _, part := range best.long {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.long = append(e.long, newSeparable(g, k.metric(), part))
	}
	if best.short(0) <= died {
		return e, nil
	}
	for axis, n := range best.padded {
		e.padded[axis] = int(n)
	}
	var err error
	short := &covariogram.Sum{Terms: []covariogram.Term{best.short.term(k.metric(), 1)}}
	e.short, err = fft.New(ctx, stencil(e.padded, g.Spacing(), k, short))
	if err == nil && e.short.Deficit() > mostDeficit {
		err = errNoEmbedding
	}
	return e, err
}

func (e *embedding) draw(rng *rand.Rand) []float64 {
	nx, ny := e.cells[0], e.cells[1]
	field := make([]float64, nx*ny*e.cells[2])
	if e.short != nil {
		padded := e.short.Sample(rng.Uint64())
		for row := range ny * e.cells[2] {
			copy(field[row*nx:][:nx], padded[(row/ny*e.padded[1]+row%ny)*e.padded[0]:])
		}
	}
	for _, part := range e.long {
		part.addTo(field, rng)
	}
	return field
}

// A split is one way to part a correlation, and what a draw then takes.
type split struct {
	long               []bessel.Gaussian
	short              radial
	padded             Point // cells along each axis
	nanoseconds, bytes float64
}

// gaussians returns the Gaussian correlations of at least the given length that
// are part of the kernel's, longest first.
func (k Kernel) gaussians(shortest float64) []bessel.Gaussian {
	switch k.Family {
	case Spherical:
		return nil
	case Gaussian:
		return []bessel.Gaussian{{Weight: 1, Length: 1}}
	default:
		return k.matern().Mixture(shortest)
	}
}

func cheapestSplit(g *Grid, k Kernel) split {
	if k.metric().tilted() { // its Gaussians are no products along the axes
		return newSplit(g, k, nil)
	}
	// Gaussians that need no padding gain nothing from being taken out.
	fits, extent := math.Inf(1), k.metric().extent()
	for axis, n := range g.cells {
		if n > 1 {
			fits = min(fits, g.size[axis]/extent[axis]/gaussianReach)
		}
	}
	parts := k.gaussians(fits)
	best := newSplit(g, k, nil)
	for n := range parts {
		if s := newSplit(g, k, parts[:n+1]); s.nanoseconds < best.nanoseconds {
			best = s
		}
	}
	return best
}

func newSplit(g *Grid, k Kernel, long []bessel.Gaussian) split {
	whole, m := k.correlation(), k.metric()
	s := split{long: long, short: func(q float64) float64 {
		rest := whole(q)
		for _, part := range long {
			rest -= part.Weight * math.Exp(-q/(2*part.Length*part.Length))
		}
		return rest
	}}
	if s.short(0) > died {
		reach, extent, spacing := s.short.reach(died), m.extent(), g.Spacing()
		for axis, n := range g.cells {
			if s.padded[axis] = 1; n > 1 {
				s.padded[axis] = max(float64(n), math.Ceil(reach*extent[axis]/spacing[axis]))
			}
		}
		s.bytes = fft.Bytes(s.padded, 1) + 16*s.padded[0]*s.padded[1]*s.padded[2]
		s.nanoseconds = s.bytes / 2
	}
	for _, part := range long {
		nanoseconds, bytes := separableCost(g, m, part)
		s.nanoseconds, s.bytes = s.nanoseconds+nanoseconds, s.bytes+bytes
	}
	return s
}
