package scenarios

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/region"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// readSystem reads domain.crs, which decides how every other file is placed.
func (s *Scenario) readSystem() (err error) {
	const key = "domain.crs"
	s.frame = &crs.Frame{Warn: s.warn}
	given := s.spec.Domain.CRS
	if given == "" {
		return nil
	}
	var system *crs.System
	if strings.EqualFold(filepath.Ext(given), ".prj") {
		if system, err = readFile(s, key, given, crs.ReadPrj); err != nil {
			return err
		}
	} else if system, err = crs.Parse(given); err != nil {
		return fault.Key(key, "%w", err)
	}
	switch {
	case system == nil:
		return fault.Key(key, "the file %s is empty", given)
	case system.Check() != nil:
		return fault.Key(key, "%w. Without domain.crs, files that share any one system are used as they are", system.Check())
	case system.Method == crs.LonLat || system.Method == crs.WebMercator:
		return fault.Key(key, "distances are not true in %s; name a projected system, such as the site's UTM zone, and files in this one are projected into it", system)
	case s.spec.Domain.Unit != "" && crs.UnitSymbol(s.spec.Domain.Unit) != "" && crs.UnitSymbol(s.spec.Domain.Unit) != system.Unit():
		return fault.Key("domain.unit", "is %s, and a unit of %s is %.6g m", s.spec.Domain.Unit, system, system.Metres)
	}
	s.frame.System = system
	return nil
}

// gridOverRegion returns whole cells from the lowest corner of domain.region that cover
// it. A corner that came out of a projection gives way to a multiple of the cell.
func (s *Scenario) gridOverRegion() (*unknowns.Set, error) {
	const key = "domain.region"
	r, err := s.readAnyRegion(key, s.spec.Domain.Region.Region())
	if err != nil {
		return nil, err
	}
	s.site = area{r}
	lo, hi := r.Bounds()
	dim, cell := r.Dim(), s.spec.Domain.Cell
	if len(cell) != 1 && len(cell) != dim {
		return nil, fault.Key("domain.cell", "the region has %d axes; give one size, or one for each axis", dim)
	}
	size, cells, total := make([]float64, dim), make([]int, dim), 1.0
	for axis := range dim {
		width := cell[min(axis, len(cell)-1)]
		if s.frame.Projected {
			lo[axis] = math.Floor(lo[axis]/width+1e-3) * width
			hi[axis] -= 1e-3 * width
		}
		count := max(math.Ceil((hi[axis]-lo[axis])/width-1e-7), 1)
		if total *= count; total > unknowns.MaxCells {
			return nil, fault.Key("domain.cell", "cells of %g over a region of %s are more than the limit of %d", width, extentOf(r), unknowns.MaxCells)
		}
		size[axis], cells[axis] = count*width, int(count)
	}
	if bound := boundOf(lo, hi); total == 1 && s.frame.System == nil && crs.InDegrees(bound) {
		return nil, fault.Key(key, "is only %s, so it seems to be in longitude and latitude; set domain.crs, such as to %s, its UTM zone",
			extentOf(r), crs.UTMAt(bound.Center()[0], bound.Center()[1]).Definition())
	} else if total == 1 {
		return nil, fault.Key("domain.cell", "is the size of a cell, and one would cover the whole region of %s", extentOf(r))
	}
	set, err := unknowns.Grid(lo[:dim], size, cells)
	if mistake, ok := errors.AsType[*Error](err); ok {
		mistake.Key = "domain.cell"
	}
	return set, err
}

func extentOf(r region.Region) string {
	lo, hi := r.Bounds()
	return product("%.4g", []float64{hi[0] - lo[0], hi[1] - lo[1], hi[2] - lo[2]}[:r.Dim()])
}

func boundOf(lo, hi prior.Point) orb.Bound {
	return orb.Bound{Min: orb.Point{lo[0], lo[1]}, Max: orb.Point{hi[0], hi[1]}}
}

// placeDomain checks that the domain lies on the map, and reads where new sites may be.
func (s *Scenario) placeDomain() (err error) {
	if s.domain.Dim() >= 2 && s.spec.Domain.Section == nil {
		s.frame.Extent = new(boundOf(s.domain.Bounds()))
	}
	if system := s.frame.System; system != nil {
		if s.domain.Dim() < 2 || s.domain.Dim() == 2 && (s.spec.Domain.Vertical != "" || s.spec.Domain.Surface != "" || s.spec.Domain.Section != nil) {
			return fault.Key("domain.crs", "needs a domain whose first two axes are those of a map")
		}
		for _, corner := range s.frame.Extent.ToRing() {
			if lon, _ := crs.Between(system, crs.WGS84()).Apply(corner[0], corner[1]); math.IsNaN(lon) {
				return fault.Key("domain.crs", "the domain reaches %.12g, which is no place in %s; x is the easting, and y the northing", corner, system)
			}
		}
		if system.Shifted() {
			s.warn("longitudes and latitudes hold to a few metres only, as %s is shifted from WGS 84 by one formula for its whole area", system)
		}
	}
	s.within, err = s.readArea("design.within", s.spec.Design.Within)
	return err
}

// checkWithin refuses a design.within that leaves nothing to choose.
func (s *Scenario) checkWithin() error {
	free := slices.DeleteFunc(slices.Clone(s.candidates.Items), func(item catalog.Item) bool { return item.Fixed })
	if len(s.within) == 0 || len(free) == 0 || slices.ContainsFunc(free, func(item catalog.Item) bool { return s.within.contains(item.At) }) {
		return nil
	}
	lo, hi := s.within[0].Bounds()
	return fault.Key("design.within", "holds none of the candidates: it runs from %.10g to %.10g, and %s is at %s", lo[:2], hi[:2], free[0].Name, s.rules.Format(free[0].At))
}

// allows reports whether a new site may be at a position.
func (s *Scenario) allows(at prior.Point) bool {
	return (len(s.within) == 0 || s.within.contains(at)) && !s.excluded.contains(at)
}

// clipTo returns a test for lying in each of the areas that is given.
func clipTo(areas ...area) func(prior.Point) bool {
	return func(at prior.Point) bool {
		return !slices.ContainsFunc(areas, func(a area) bool { return len(a) > 0 && !a.contains(at) })
	}
}

// warnOfBoundingBox tells of ground outside domain.region that counts as much as the site.
func (s *Scenario) warnOfBoundingBox() {
	if s.site == nil || s.target != nil {
		return
	}
	d, outside := s.unknowns.Domain, 0
	for i := range d.Len() {
		if !s.site.contains(d.At(i)) {
			outside++
		}
	}
	if share := float64(outside) / float64(d.Len()); share > 0.05 {
		s.warn("%.0f%% of the cells lie outside domain.region, and count like the rest; to leave them out, give the same region as the target", 100*share)
	}
}

// describePlace names the coordinate system, and where it puts the domain.
func (s *Scenario) describePlace() string {
	system := s.frame.System
	if system == nil {
		return ""
	}
	centre := s.frame.Extent.Center()
	lon, lat := crs.Between(system, crs.WGS84()).Apply(centre[0], centre[1])
	degrees := func(v float64, sides string) string {
		side := sides[0]
		if v < 0 {
			side = sides[1]
		}
		return fmt.Sprintf("%.4f° %c", math.Abs(v), side)
	}
	return fmt.Sprintf("%s; the middle of the domain is at %s, %s", system, degrees(lat, "NS"), degrees(lon, "EW"))
}
