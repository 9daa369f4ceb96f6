// Package spec is the scenario file as it is written: its keys, their defaults,
// and the rules on which of them go together. It opens no other file.
package spec

import (
	"encoding/json"

	"github.com/oed/oed/internal/input/strictyaml"
)

// Version is the newest version of the format.
const Version = 1

// The values of physics.model.
const (
	Ray    = "ray"
	Darcy  = "darcy"
	Point  = "point"
	Matrix = "matrix"
)

// MaxAmount bounds costs and weights, so that their sums are finite.
const MaxAmount = 1e15

// Independent is the value of prior.kernel that is no function of distance.
const Independent = "independent"

// Scenario is the whole file.
type Scenario struct {
	Version     int                              `json:"version" min:"1" max:"1" doc:"The version of the file format."`
	Name        string                           `json:"name" doc:"Names the output folder and the report. Default: the file's name."`
	Seed        uint64                           `json:"seed" min:"0" doc:"Seeds every random choice. Default: 1."`
	Domain      Domain                           `json:"domain,omitzero" doc:"Where the unknowns are: a grid, or the rows of a file."`
	Prior       Prior                            `json:"prior" required:"true" doc:"What is known of the field before any measurement."`
	Physics     Physics                          `json:"physics" required:"true" doc:"How measurements depend on the field."`
	Noise       Noise                            `json:"noise,omitzero" doc:"The error of each measurement that has no std of its own: sqrt(std² + (relative · value)²)."`
	Target      strictyaml.OneOrMore[Weighted]   `json:"target,omitzero" doc:"The region or regions that matter. Default: every unknown and the drift."`
	Predictions strictyaml.OneOrMore[Prediction] `json:"predictions,omitzero" doc:"Linear functions of the field whose variance is reported, and which criterion C minimizes."`
	Sites                                        // the candidates
	Pairs       Pairs                            `json:"pairs,omitzero" doc:"Which sources and receivers make a measurement together. Default: all."`
	Layouts     strictyaml.Map[Layout]           `json:"layouts,omitzero" doc:"Named layouts to compare, rank, simulate or invert."`
	Design      Design                           `json:"design" doc:"What to choose from the candidates, and how."`
	Engine      Engine                           `json:"engine" doc:"How closely the posterior is computed."`
}

// Domain is a grid or a file of unknowns.
type Domain struct {
	Origin   strictyaml.OneOrMore[float64] `json:"origin,omitzero" doc:"The grid's lowest corner. Default: 0."`
	Size     []float64                     `json:"size,omitzero" above:"0" doc:"The grid's extent along two or three axes."`
	Cells    []int                         `json:"cells,omitzero" min:"1" doc:"The number of cells along each axis."`
	Vertical string                        `json:"vertical,omitzero" oneof:"depth elevation" doc:"With depth, the last axis points down in pictures."`
	File     string                        `json:"file,omitzero" doc:"Instead of a grid: a table with a row per unknown (x, y, z, name, std), or a PEST .pst or .unc file."`
	Sheet    string                        `json:"sheet,omitzero" doc:"The sheet to read, if the file is a workbook with several."`
}

// Prior is a kernel or a covariance file, with a mean and a drift.
type Prior struct {
	Kernel     string                        `json:"kernel,omitzero" oneof:"matern exponential gaussian spherical independent" doc:"The shape of the correlation; independent takes each unknown's std from the domain file."`
	Nu         float64                       `json:"nu,omitzero" above:"0" doc:"The smoothness of the Matérn kernel. Default: 1.5."`
	Variance   float64                       `json:"variance,omitzero" min:"0" doc:"The field's variance, in its units squared."`
	Length     strictyaml.OneOrMore[float64] `json:"length,omitzero" above:"0" doc:"The correlation length: one value, or one per axis."`
	Angle      float64                       `json:"angle,omitzero" doc:"The direction of the first length, in degrees from +x towards +y."`
	Nugget     float64                       `json:"nugget,omitzero" min:"0" doc:"Variance that is independent from one unknown to the next."`
	Mean       Mean                          `json:"mean" doc:"A number, or a file with a value per unknown. Relative noise and darcy are evaluated here. Default: 0."`
	Drift      string                        `json:"drift" oneof:"none constant linear quadratic" doc:"The unknown part of the mean. Default: constant, but none without a spatial kernel."`
	Covariance string                        `json:"covariance,omitzero" doc:"Instead of a kernel: a file with the covariance matrix, or a PEST .unc file."`
}

// Spatial reports whether the covariance is a function of distance.
func (p Prior) Spatial() bool { return p.Kernel != "" && p.Kernel != Independent }

// Mean is a number or a file.
type Mean struct {
	strictyaml.Union
	Value float64
	File  string
}

// MarshalJSON writes whichever was given.
func (m Mean) MarshalJSON() ([]byte, error) {
	if m.File != "" {
		return json.Marshal(m.File)
	}
	return json.Marshal(m.Value)
}

// Physics is the model with its settings.
type Physics struct {
	Model        string                       `json:"model" required:"true" oneof:"ray darcy point matrix" doc:"Straight rays, steady groundwater flow, point samples, or your own Jacobian."`
	Rate         float64                      `json:"rate,omitzero" doc:"darcy: the volume pumped per unit time at each source."`
	NoFlow       strictyaml.OneOrMore[string] `json:"no_flow,omitzero" oneof:"xmin xmax ymin ymax zmin zmax" doc:"darcy: the closed sides. On the others the drawdown is 0."`
	Linearize    Linearize                    `json:"linearize,omitzero" doc:"darcy: the field at which sensitivities are taken. Default: mean."`
	Jacobian     string                       `json:"jacobian,omitzero" doc:"matrix: a file with a row per measurement and a column per unknown."`
	Measurements string                       `json:"measurements,omitzero" doc:"matrix: a table (name, std, experiment, cost, fixed, value), or a PEST .pst file."`
	Sheet        string                       `json:"sheet,omitzero" doc:"matrix: the sheet of measurements to read, if it is a workbook with several."`
}

// Linearize is the word "mean" or another place.
type Linearize struct {
	strictyaml.Union
	Word string `oneof:"mean"`
	At   struct {
		Map     string `json:"map,omitzero" doc:"At the estimate from this layout's data."`
		Samples int    `json:"samples,omitzero" min:"1" max:"1000" doc:"At this many fields drawn from the prior; criteria are averaged."`
	}
}

// Elsewhere reports whether the place is not the mean.
func (l Linearize) Elsewhere() bool { return l.At.Map != "" || l.At.Samples > 0 }

// MarshalJSON writes whichever was given.
func (l Linearize) MarshalJSON() ([]byte, error) {
	if l.Word != "" {
		return json.Marshal(l.Word)
	}
	return json.Marshal(l.At)
}

// Noise is the error of measurements without their own.
type Noise struct {
	Std      float64 `json:"std" min:"0" doc:"A standard deviation in the measurements' units."`
	Relative float64 `json:"relative" min:"0" doc:"A standard deviation as a fraction of the value at the prior mean: 0.01 is 1%."`
}

// Region is a part of the domain.
type Region struct {
	Box     [][]float64 `json:"box,omitzero" doc:"Two opposite corners."`
	Polygon [][]float64 `json:"polygon,omitzero" doc:"Three or more corners [x, y]."`
	File    string      `json:"file,omitzero" doc:"A GeoJSON file of polygons, in the domain's coordinates."`
}

// Weighted is a region of the target.
type Weighted struct {
	Region
	Weight *float64 `json:"weight,omitzero" min:"0" max:"1e15" doc:"How much the region counts; where regions overlap, the largest holds. Default: 1."`
}

// Prediction is a linear function of the field.
type Prediction struct {
	Name     string                       `json:"name" doc:"Default: the row, or P1, P2, …"`
	MeanOver strictyaml.OneOrMore[Region] `json:"mean_over,omitzero" doc:"The mean of the field over a region, or several."`
	At       []float64                    `json:"at,omitzero" doc:"The field at a position."`
	Row      string                       `json:"row,omitzero" doc:"matrix: a row of the Jacobian, by name or by its number from 1."`
	File     string                       `json:"file,omitzero" doc:"A file with a sensitivity for each unknown."`
}

// Sites are site sets or a survey.
type Sites struct {
	Sources   strictyaml.OneOrMore[SiteSet] `json:"sources,omitzero" doc:"Sets of sources: transmitters or pumping wells."`
	Receivers strictyaml.OneOrMore[SiteSet] `json:"receivers,omitzero" doc:"Sets of receivers: sensors, observation wells or sample sites."`
	Survey    *Survey                       `json:"survey,omitzero" doc:"Instead of sources and receivers: the sites and pairs of a survey file."`
}

// SiteSet is a group of sites of one kind.
type SiteSet struct {
	Line      *Line       `json:"line,omitzero" doc:"Evenly spaced sites on a line, ends included."`
	Grid      *Lattice    `json:"grid,omitzero" doc:"A lattice of sites, ends included, with x running fastest."`
	Points    [][]float64 `json:"points,omitzero" doc:"A list of positions."`
	File      string      `json:"file,omitzero" doc:"A table of sites (x, y, z, name, cost, fixed, kind, borehole), such as a written layout."`
	Columns   []string    `json:"columns,omitzero" doc:"Names the file's columns in order, in place of its header."`
	Sheet     string      `json:"sheet,omitzero" doc:"The sheet to read, if the file is a workbook with several."`
	Value     string      `json:"value,omitzero" doc:"point: the file's column of measured values. Default: value."`
	Transform string      `json:"transform,omitzero" oneof:"none log log10" doc:"point: takes the natural or decimal logarithm of the values. Noise is that of the logarithm."`
	Name      string      `json:"name,omitzero" doc:"The sites become NAME-1, NAME-2, …; sets of one name are one borehole."`
	Cost      float64     `json:"cost,omitzero" min:"0" max:"1e15" doc:"The cost of each site."`
	SetupCost float64     `json:"setup_cost,omitzero" min:"0" max:"1e15" doc:"Paid once if any site of the set is used: the drilling."`
	Fixed     bool        `json:"fixed,omitzero" doc:"Installed already: always used, free and not counted."`
}

// Line is a row of sites.
type Line struct {
	From  []float64 `json:"from" required:"true" doc:"The first site."`
	To    []float64 `json:"to" required:"true" doc:"The last site."`
	Count int       `json:"count" required:"true" min:"1" doc:"The number of sites."`
}

// Lattice is a grid of sites.
type Lattice struct {
	From  []float64 `json:"from" required:"true" doc:"The first corner."`
	To    []float64 `json:"to" required:"true" doc:"The opposite corner."`
	Count []int     `json:"count" required:"true" min:"1" doc:"The number of sites along each axis."`
}

// Survey is a file with a row per measurement.
type Survey struct {
	File         string   `json:"file" required:"true" doc:"A table, a Geo-EAS file or a pyGIMLi file."`
	Columns      []string `json:"columns,omitzero" doc:"Names the file's columns in order, in place of its header: sx, sy, sz, rx, ry, rz, value, std, or skip."`
	Sheet        string   `json:"sheet,omitzero" doc:"The sheet to read, if the file is a workbook with several."`
	SourceCost   float64  `json:"source_cost,omitzero" min:"0" max:"1e15" doc:"The cost of each source."`
	ReceiverCost float64  `json:"receiver_cost,omitzero" min:"0" max:"1e15" doc:"The cost of each receiver."`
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
	Use  strictyaml.OneOrMore[string] `json:"use,omitzero" doc:"Candidates by name: sites, named sets or experiments. The fixed ones are included."`
	File string                       `json:"file,omitzero" doc:"A layout.csv that a design wrote."`
}

// Design is the search.
type Design struct {
	Sources     *int                         `json:"sources,omitzero" min:"0" doc:"How many new sources to choose; with a budget, at most."`
	Receivers   *int                         `json:"receivers,omitzero" min:"0" doc:"How many new receivers to choose; with a budget, at most."`
	Experiments *int                         `json:"experiments,omitzero" min:"0" doc:"matrix: how many new experiments to choose; with a budget, at most."`
	Budget      float64                      `json:"budget,omitzero" above:"0" doc:"The most that new sites and their boreholes may cost."`
	MinSpacing  float64                      `json:"min_spacing,omitzero" min:"0" doc:"The least distance between two sites of one kind."`
	Exclude     strictyaml.OneOrMore[Region] `json:"exclude,omitzero" doc:"Regions where no new site may be."`
	Base        strictyaml.OneOrMore[string] `json:"base,omitzero" doc:"Layouts that are measured already, to which the design adds."`
	Criterion   string                       `json:"criterion" oneof:"A C D E" doc:"What to minimize. A: mean variance. C: variance of the predictions. D: log determinant. E: largest eigenvalue. Default: A."`
	Optimizer   string                       `json:"optimizer" oneof:"greedy exchange" doc:"Default: exchange, from the greedy design and from random ones."`
	Starts      int                          `json:"starts,omitzero" min:"1" max:"100000" doc:"The number of designs that exchange sets out from. Default: 16."`
	Scoring     string                       `json:"scoring" oneof:"surrogate rebuild" doc:"rebuild computes the posterior afresh for every candidate, and is far slower. Default: surrogate."`
	Enumerate   bool                         `json:"enumerate" doc:"Try every design where they are few. Default: true."`
}

// Engine is the accuracy of the posterior.
type Engine struct {
	Tolerance    float64  `json:"tolerance,omitzero" above:"0" max:"0.5" doc:"Grow the rank until A, C and E are this close, and D within 100 times it. Default: 1e-3."`
	Cutoff       *float64 `json:"cutoff,omitzero" min:"0" doc:"Instead: keep the eigenvalues above this; 0 keeps all and is exact."`
	Rank         int      `json:"rank,omitzero" min:"1" max:"10000000" doc:"Instead: keep this many modes."`
	Oversampling int      `json:"oversampling" min:"0" max:"100000" doc:"Random vectors beyond the rank. Default: 20."`
	Passes       int      `json:"passes" min:"1" max:"2" doc:"1 is the single-pass variant. Default: 2."`
}
