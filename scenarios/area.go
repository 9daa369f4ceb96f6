package scenarios

import (
	"slices"

	"github.com/oed/oed/internal/input/region"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// An Outline is an area for maps: polygons in the first two axes.
type Outline struct {
	Rings [][][2]float64 // boundaries, each followed by its holes
	Z     *[2]float64    // its extent along the third axis; nil is all of it
}

// An area is a union of regions.
type area []region.Region

func (a area) contains(p prior.Point) bool {
	return slices.ContainsFunc(a, func(r region.Region) bool { return r.Contains(p) })
}

func (a area) outlines() []Outline {
	var outlines []Outline
	for _, r := range a {
		outline := Outline{Rings: r.Outlines()}
		if lo, hi := r.Bounds(); r.Dim() == 3 {
			outline.Z = &[2]float64{lo[2], hi[2]}
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

func (s *Scenario) readArea(key string, given []spec.Region) (area, error) {
	a := make(area, len(given))
	for i := range given {
		var err error
		if a[i], err = s.readRegion(strictyaml.Index(key, i), given[i]); err != nil {
			return nil, err
		}
	}
	return a, nil
}

func (s *Scenario) readRegion(key string, given spec.Region) (region.Region, error) {
	dim := s.domain.Dim()
	if dim == 0 {
		return region.Region{}, fault.Key(key, "a region needs coordinates, and the unknowns have none")
	}
	r, err := s.readAnyRegion(key, given)
	if err == nil && r.Dim() > dim {
		err = fault.Key(key+".box", "the corners have %d values, and the domain has %d axes", r.Dim(), dim)
	}
	return r, err
}

// readAnyRegion is readRegion before there is a domain.
func (s *Scenario) readAnyRegion(key string, given spec.Region) (r region.Region, err error) {
	switch {
	case given.File != "":
		if s.doc.Has(key + ".file") {
			key += ".file"
		}
		return readFile(s, key, given.File, func(path string) (region.Region, error) { return region.Read(path, s.frame) })
	case given.Box == nil:
		key += ".polygon"
		r, err = region.Polygon(given.Polygon)
	case len(given.Box) != 2:
		return r, fault.Key(key+".box", "a box is two opposite corners, such as [[0, 0], [10, 5]], not %d", len(given.Box))
	default:
		key += ".box"
		r, err = region.Box(given.Box[0], given.Box[1])
	}
	if err != nil {
		return r, fault.Key(key, "%w", err)
	}
	return r, nil
}

// requireUnknown refuses an area that holds none of the domain's own unknowns.
func (s *Scenario) requireUnknown(key string, a area) error {
	if s.holdsUnknown(a.contains) {
		return nil
	}
	lo, hi := s.unknowns.Domain.Bounds()
	var where string
	if len(a) > 0 {
		where = s.whereItLies(a[0])
	}
	return fault.Key(key, "the region holds no cell centre or point of the domain, which runs from %s to %s%s", s.rules.Format(lo), s.rules.Format(hi), where)
}
