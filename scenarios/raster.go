package scenarios

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/oed/oed/internal/input/formats/raster"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A gap is the unknowns for which a raster has no value.
type gap struct {
	path     string
	unknowns []int
}

func (s *Scenario) openRaster(path string) (*raster.Raster, error) {
	if s.unknowns.Domain.Dim() < 2 {
		return nil, fault.At(path, 0, "a raster needs coordinates, and the unknowns have none")
	}
	return raster.Read(path, s.frame)
}

// rasterField returns a raster's value for each of the domain's own unknowns. A
// cell without one takes that of the nearest with one: see checkGaps. It is for use while loading.
func (s *Scenario) rasterField(key, file string) ([]float64, error) {
	return readFile(s, key, file, func(path string) ([]float64, error) {
		values, missing, err := s.sampleRaster(path)
		s.gaps = append(s.gaps, gap{path, missing})
		return values, err
	})
}

func (s *Scenario) sampleRaster(path string) (values []float64, missing []int, err error) {
	r, err := s.openRaster(path)
	if err != nil {
		return nil, nil, err
	}
	d := s.unknowns.Domain
	if values, err = r.On(d); err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		lo, hi := d.Bounds()
		return nil, nil, fault.At(path, 0, "the raster, from %.10g to %.10g, has no data in the domain, from %.10g to %.10g", r.Extent().Min, r.Extent().Max, lo[:2], hi[:2])
	}
	return values, unknowns.FillGaps(d, values), nil
}

// checkGaps refuses a raster that lacks values where they count. Elsewhere a
// raster may be clipped to the site.
func (s *Scenario) checkGaps() error {
	for _, g := range s.gaps {
		counted, err := s.checkGap(g)
		switch {
		case err != nil:
			return err
		case counted > 0:
			s.warn("%s has no data for %s on the edge of the target, where the nearest value is taken", filepath.Base(g.path), text.Counted(counted, "cell"))
		case len(g.unknowns) > 0 && !s.spec.Physics.Sampled():
			s.warn("%s has no data for %s outside the target, where the nearest value is taken", filepath.Base(g.path), text.Counted(len(g.unknowns), "unknown"))
		}
	}
	return nil
}

// checkGap lets pass, and counts, the cells on the edge of the target: a raster that
// is clipped to a polygon misses some of them.
func (s *Scenario) checkGap(g gap) (onEdge int, err error) {
	counts := func(at prior.Point) bool {
		return s.target == nil || s.weightAt(at) > 0 || slices.ContainsFunc(s.predictions, func(p prediction) bool { return p.over.contains(at) })
	}
	var cell prior.Point
	if grid, ok := s.unknowns.Domain.(*prior.Grid); ok {
		cell = grid.Spacing()
	}
	var inner []prior.Point
	for _, i := range g.unknowns {
		at := s.unknowns.Domain.At(i)
		if !counts(at) {
			continue
		}
		if slices.ContainsFunc([][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}, func(step [2]float64) bool {
			return !counts(prior.Point{at[0] + step[0]*cell[0], at[1] + step[1]*cell[1], at[2]})
		}) {
			onEdge++
		} else {
			inner = append(inner, at)
		}
	}
	if inner != nil {
		return 0, fault.At(g.path, 0, "the raster has no data for %d of the unknowns that count, such as at %s; fill its gaps, or give a target that leaves them out",
			len(inner)+onEdge, s.rules.Format(inner[0]))
	}
	return onEdge, nil
}

// readField reads a value for each unknown from the file that a key names.
func (s *Scenario) readField(key, file string) ([]float64, error) {
	if paths := s.files.pathsOf(key, file); slices.ContainsFunc(paths, raster.Is) {
		return s.rasterField(key, file)
	}
	return readFile(s, key, file, s.unknowns.Field)
}

// fieldIn is readField for a loaded scenario.
func (s *Scenario) fieldIn(path string) ([]float64, error) {
	if !raster.Is(path) {
		return s.unknowns.Field(path)
	}
	quiet := Scenario{unknowns: s.unknowns, frame: s.frame.Quiet()}
	values, missing, err := quiet.sampleRaster(path)
	if err == nil {
		_, err = s.checkGap(gap{path, missing})
	}
	return values, err
}
