package spec

import "github.com/oed/oed/internal/input/strictyaml"

// ThroughSites is the value of domain.surface that is no file.
const ThroughSites = "sites"

// Domain is a grid or a file of unknowns.
type Domain struct {
	Origin   strictyaml.OneOrMore[float64] `json:"origin,omitzero" doc:"The grid's lowest corner. Default: 0."`
	Size     []float64                     `json:"size,omitzero" above:"0" doc:"The grid's extent along two or three axes."`
	Cells    []int                         `json:"cells,omitzero" min:"1" doc:"The number of cells along each axis."`
	Vertical string                        `json:"vertical,omitzero" oneof:"depth elevation" doc:"With depth, the last axis points down in pictures."`
	Surface  string                        `json:"surface,omitzero" doc:"The ground that a grid of x and depth hangs from: sites, or a table of x and elevation. Sites then have elevations."`
	Section  [][]float64                   `json:"section,omitzero" doc:"Two points of the map. Positions of three coordinates are projected onto the vertical plane through them, with x from the first."`
	File     string                        `json:"file,omitzero" doc:"Instead of a grid: a table with a row per unknown (x, y, z, name, std), or a PEST .pst or .unc file."`
	Table
}

// Downward reports whether the last axis is depth.
func (d Domain) Downward() bool { return d.Vertical == "depth" || d.Surface != "" }
