package spec

import (
	"cmp"
	"encoding/json"

	"github.com/oed/oed/internal/input/strictyaml"
)

// ThroughSites is the value of domain.surface that is no file.
const ThroughSites = "sites"

// Domain is a grid or a file of unknowns.
type Domain struct {
	Origin   strictyaml.OneOrMore[float64] `json:"origin,omitzero" doc:"The grid's lowest corner. Default: 0."`
	Size     []float64                     `json:"size,omitzero" above:"0" doc:"The grid's extent along two or three axes."`
	Cells    []int                         `json:"cells,omitzero" min:"1" doc:"The number of cells along each axis."`
	Region   Footprint                     `json:"region,omitzero" doc:"With cell, instead of origin, size and cells: a region, or its file. The grid covers its bounding box."`
	Cell     strictyaml.OneOrMore[float64] `json:"cell,omitzero" above:"0" doc:"The size of a cell of that grid: one value, or one per axis."`
	Unit     string                        `json:"unit,omitzero" doc:"The unit of length, for reports and pictures. Default: that of crs."`
	CRS      string                        `json:"crs,omitzero" doc:"The projected coordinate system: a code such as EPSG:32632, a PROJ string or a .prj file. Files in other systems are projected into it."`
	Vertical string                        `json:"vertical,omitzero" oneof:"depth elevation" doc:"With depth, the last axis points down in pictures."`
	Surface  string                        `json:"surface,omitzero" doc:"The ground that a grid of x and depth hangs from: sites, or a table of x and elevation. Sites then have elevations."`
	Section  [][]float64                   `json:"section,omitzero" doc:"Two points of the map. Positions of three coordinates are projected onto the vertical plane through them, with x from the first."`
	File     string                        `json:"file,omitzero" doc:"Instead of a grid: a table with a row per unknown (x, y, z, name, std), or a PEST .pst or .unc file."`
	Table
}

// Downward reports whether the last axis is depth.
func (d Domain) Downward() bool { return d.Vertical == "depth" || d.Surface != "" }

// A Footprint is a region, or just the name of its file.
type Footprint struct {
	strictyaml.Union
	File  string
	Given Region
}

// Region returns whichever was given.
func (f Footprint) Region() Region {
	if f.File != "" {
		return Region{File: f.File}
	}
	return f.Given
}

// MarshalJSON writes the region.
func (f Footprint) MarshalJSON() ([]byte, error) { return json.Marshal(f.Region()) }

// grid checks the two ways to give one.
func (c Checker) grid() error {
	scattered, covering := c.Domain.File != "", c.doc.Has("domain.region")
	err := cmp.Or(
		c.Refuse(scattered, "to a domain from a file", "domain", "origin", "size", "cells", "region", "cell"),
		c.Refuse(covering, "beside region, which takes cell, the size of a cell", "domain", "origin", "size", "cells"),
		c.Refuse(!covering, "without region; with size, give cells, their number along each axis", "domain", "cell"),
		c.Require(covering, "a grid over a region needs the size of a cell", "domain", "cell"),
		c.Require(!scattered && !covering, "a grid needs size and cells, or region and cell", "domain", "size", "cells"))
	if err == nil && covering && c.Domain.Region.File == "" {
		return c.region("domain.region")
	}
	return err
}

// lattice checks a grid of sites, if the set is one.
func (c Checker) lattice(key string) error {
	if !c.doc.Has(key) {
		return nil
	}
	return cmp.Or(
		c.exactlyOne(key, "count", "spacing"),
		c.Require(len(c.given(key, "from", "to", "count")) > 0, "a grid of sites needs both corners, or a spacing alone", key, "from", "to"))
}
