package eikonal

import (
	"context"
	"fmt"
	"math"
	"runtime"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/prior"
)

// A Model gives the first arrivals between pairs of sites. It is safe for
// concurrent use, and gives the same bits at any thread count.
type Model struct {
	frame frame
	shots []shot
	pairs int
	size  Size
}

// A shot is a site from which a wave is marched, with the other ends of its pairs.
type shot struct {
	at      vec
	targets []vec
	pairs   []int // the index of each
}

// Size is about what one linearization takes.
type Size struct {
	Shots   int     // waves that are marched
	Nodes   float64 // in each, where the field is smooth
	Entries float64 // of the Jacobian
}

// Bytes returns the memory that so many waves at once and the Jacobian take. The
// Jacobian's rows are held twice while it is put together.
func (s Size) Bytes(waves int) float64 {
	return s.Nodes*float64(8+nodeBytes*waves) + 2*sparse.EntryBytes*s.Entries
}

// New returns the model of pairs of a source and a receiver in a grid. A site
// outside counts as on the boundary. With a surface the grid has two axes and
// hangs from it, and the sites have x and elevation.
//
// Times are reciprocal, so waves are marched from whichever end has fewer
// positions. New does no heavy work.
func New(g *prior.Grid, surface *ground.Surface, pairs [][2]prior.Point) (*Model, error) {
	m := &Model{frame: newFrame(g, surface), pairs: len(pairs)}
	m.shots = m.group(pairs, 0)
	if reversed := m.group(pairs, 1); len(reversed) < len(m.shots) {
		m.shots = reversed
	}
	m.measure()
	return m, m.checkMemory(m.size)
}

func (m *Model) checkMemory(size Size) error {
	what := fmt.Sprintf("tracing %d rays through %d cells", m.pairs, m.frame.cells[0]*m.frame.cells[1]*m.frame.cells[2])
	if size.Nodes > math.MaxInt32 {
		return fault.Key("domain.cells", "%s takes %.3g nodes, and the limit is %d", what, size.Nodes, math.MaxInt32)
	}
	return memory.Check("domain.cells", what, size.Bytes(1))
}

// measure sets the size.
func (m *Model) measure() {
	m.size = Size{Shots: len(m.shots), Nodes: latticeFor(&m.frame, nil).nodes}
	for _, s := range m.shots {
		for _, target := range s.targets {
			const detour = 1.5 // of a diving ray, in cells
			cells := target.minus(s.at).times(m.frame.perWidth)
			m.size.Entries += 1 + detour*(math.Abs(cells.x)+math.Abs(cells.y)+math.Abs(cells.z))
		}
	}
}

// group gathers the pairs by the position of one end.
func (m *Model) group(pairs [][2]prior.Point, end int) []shot {
	inside := func(site prior.Point) vec {
		at, _, _ := m.frame.confine(m.frame.enter(site))
		return at
	}
	var shots []shot
	numbers := map[prior.Point]int{}
	for i, pair := range pairs {
		n, known := numbers[pair[end]]
		if !known {
			n, numbers[pair[end]] = len(shots), len(shots)
			shots = append(shots, shot{at: inside(pair[end])})
		}
		shots[n].targets, shots[n].pairs = append(shots[n].targets, inside(pair[1-end])), append(shots[n].pairs, i)
	}
	return shots
}

// Size returns what a linearization takes.
func (m *Model) Size() Size { return m.size }

// JacobianBytes returns about the memory that one Jacobian keeps.
func (m *Model) JacobianBytes() float64 { return sparse.EntryBytes * m.size.Entries }

// Kinked tells an inversion that the Jacobian jumps where another ray becomes the first.
func (m *Model) Kinked() bool { return true }

// Linearize returns the times through a field of ln velocity, and their sparse
// Jacobian: minus the time that each ray spends in each cell.
func (m *Model) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	times, rows, room := make([]float64, m.pairs), make([]row, m.pairs), make([]int, m.pairs)
	err := m.shoot(ctx, field, func(w *worker, pair int, r *ray) {
		times[pair], rows[pair] = r.time, w.tally.row(r)
		room[pair] = len(rows[pair].cells)
	})
	if err != nil {
		return nil, nil, err
	}
	jacobian, err := sparse.Build(ctx, len(field), room, func(i int, cells []int32, values []float64) int {
		copy(cells, rows[i].cells)
		return copy(values, rows[i].times)
	})
	if err != nil {
		return nil, nil, err
	}
	return times, jacobian, nil
}

// A worker holds what one core needs.
type worker struct {
	wave   *wave
	path   []vec
	bender bender
	tally  tally
}

// shoot finds each pair's ray, and lends it to use. Shots run on as many cores as
// there is memory for.
func (m *Model) shoot(ctx context.Context, field []float64, use func(w *worker, pair int, r *ray)) error {
	medium, err := newMedium(&m.frame, field)
	if err != nil {
		return err
	}
	lattice, size := latticeFor(&m.frame, field), m.size
	size.Nodes = lattice.nodes
	if err := m.checkMemory(size); err != nil {
		return err
	}
	slowness, err := lattice.sample(ctx, medium)
	if err != nil {
		return err
	}
	workers := runtime.GOMAXPROCS(0)
	for workers > 1 && size.Bytes(workers) > memory.Limit()/2 {
		workers--
	}
	idle := make(chan *worker, workers)
	ctx, step := progress.Start(ctx, "tracing rays", len(m.shots))
	return par.Limited(ctx, len(m.shots), workers, func(i int) error {
		var w *worker
		select {
		case w = <-idle:
		default:
			w = &worker{wave: newWave(&lattice, slowness), bender: bender{medium: medium}, tally: tally{frame: &m.frame}}
		}
		defer func() { idle <- w; step() }()
		s := m.shots[i]
		var source sample
		medium.probe(&source, s.at)
		if err := w.wave.march(ctx, &source, s.targets); err != nil {
			return err
		}
		for k, target := range s.targets {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.path = w.wave.trace(w.path[:0], target)
			use(w, s.pairs[k], w.bender.bend(w.path))
		}
		return nil
	})
}

// Guess returns the size of a survey of which only the counts are known. It takes
// every source to pair with every receiver, a third of the grid apart.
func Guess(g *prior.Grid, surface *ground.Surface, sites, pairs float64) Size {
	f := newFrame(g, surface)
	fewer := (sites - math.Sqrt(max(sites*sites-4*pairs, 0))) / 2
	return Size{Shots: int(math.Ceil(fewer)), Nodes: latticeFor(&f, nil).nodes, Entries: pairs * float64(f.cells[0]+f.cells[1]+f.cells[2]) * 2 / 3}
}
