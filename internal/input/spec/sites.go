package spec

import "github.com/oed/oed/internal/input/strictyaml"

// Sites are site sets or a survey.
type Sites struct {
	Sources    strictyaml.OneOrMore[SiteSet] `json:"sources,omitzero" doc:"Sets of sources: transmitters or pumping wells."`
	Receivers  strictyaml.OneOrMore[SiteSet] `json:"receivers,omitzero" doc:"Sets of receivers: sensors, observation wells or sample sites."`
	Electrodes strictyaml.OneOrMore[SiteSet] `json:"electrodes,omitzero" doc:"ert: sets of electrodes, which are numbered from 1 in this order."`
	Survey     *Survey                       `json:"survey,omitzero" doc:"Instead of sources and receivers: the sites and pairs of a survey file."`
}

// SiteSet is a group of sites of one kind.
type SiteSet struct {
	Line   *Line                        `json:"line,omitzero" doc:"Evenly spaced sites on a line, ends included."`
	Grid   *Lattice                     `json:"grid,omitzero" doc:"A lattice of sites, ends included, with x running fastest."`
	Points [][]float64                  `json:"points,omitzero" doc:"A list of positions."`
	File   string                       `json:"file,omitzero" doc:"A table of sites (x, y, z, name, cost, fixed, rate, kind, borehole), such as a written layout."`
	Use    strictyaml.OneOrMore[string] `json:"use,omitzero" doc:"In a layout: candidates by name, in this role only. A name may also stand alone for its set."`
	Table
	Values
	Name      string  `json:"name,omitzero" doc:"The sites become NAME-1, NAME-2, …; sets of one name are one borehole."`
	Cost      float64 `json:"cost,omitzero" min:"0" max:"1e15" doc:"The cost of each site."`
	SetupCost float64 `json:"setup_cost,omitzero" min:"0" max:"1e15" doc:"Paid once if any site of the set is used: the drilling."`
	Fixed     bool    `json:"fixed,omitzero" doc:"Installed already: always used, free and not counted."`
	Rate      float64 `json:"rate,omitzero" doc:"darcy: the volume pumped per unit time at these sources. A column rate comes first."`
}

// Line is a row of sites.
type Line struct {
	From  []float64 `json:"from" required:"true" doc:"The first site."`
	To    []float64 `json:"to" required:"true" doc:"The last site."`
	Count int       `json:"count" required:"true" min:"1" doc:"The number of sites."`
}

// Lattice is a grid of sites.
type Lattice struct {
	From    []float64                     `json:"from,omitzero" doc:"The first corner."`
	To      []float64                     `json:"to,omitzero" doc:"The opposite corner."`
	Count   []int                         `json:"count,omitzero" min:"1" doc:"The number of sites along each axis."`
	Spacing strictyaml.OneOrMore[float64] `json:"spacing,omitzero" above:"0" doc:"Instead of count: the distance between sites. Without corners they lie on its multiples, all over the domain. Those outside domain.region or design.within are left out."`
}

// Survey is a file with a row per measurement.
type Survey struct {
	File string `json:"file" required:"true" doc:"A table, a Geo-EAS file or a pyGIMLi file."`
	Table
	Values
	SourceCost   float64 `json:"source_cost,omitzero" min:"0" max:"1e15" doc:"The cost of each source."`
	ReceiverCost float64 `json:"receiver_cost,omitzero" min:"0" max:"1e15" doc:"The cost of each receiver."`
}

// Pairs limits the pairs of sites.
type Pairs struct {
	MinDistance float64  `json:"min_distance,omitzero" min:"0" doc:"The least distance from source to receiver."`
	MaxDistance float64  `json:"max_distance,omitzero" above:"0" doc:"The greatest distance from source to receiver."`
	MaxAngle    *float64 `json:"max_angle,omitzero" min:"0" max:"90" doc:"The steepest pair, in degrees from the horizontal. The last axis is the vertical."`
}

// Layout is a set of measurements with a name.
type Layout struct {
	Sites
	Pattern
	Use   strictyaml.OneOrMore[string]                 `json:"use,omitzero" doc:"Candidates by name: sites, named sets or experiments. The fixed ones are included."`
	Tests strictyaml.Map[strictyaml.OneOrMore[string]] `json:"tests,omitzero" doc:"Candidates by name, test by test: each source with the receivers that record it."`
	File  string                                       `json:"file,omitzero" doc:"A layout.csv that a design wrote."`
}
