package results

import (
	"encoding/json"

	"github.com/oed/oed/prior"
)

// A Setting says what a result is about. Every field may be left zero.
type Setting struct {
	Name string

	// Domain holds the unknowns that output covers. Values past its length, those
	// of sites that joined a domain of points, are left out. Without a domain, or
	// with one of no dimensions, charts take the place of maps.
	Domain   prior.Domain
	Unknowns []string // their names, where they have any
	Depth    bool     // the last axis points down
	// Surface holds the x and elevation of the corners of the ground, if the grid
	// hangs from it. Sites then have elevations, and the grid has depths.
	Surface []prior.Point
	// Guess is the field at which the model is linearized. Bent rays are drawn through it.
	Guess []float64

	// Model is the value of physics.model. It decides how sites are named
	// and drawn, and rays are also written as a pyGIMLi survey.
	Model string

	Labels Labels
	// Across has the values of the varied keys under each setting of a [design.Brief].
	// Without them the settings are numbered.
	Across []map[string]json.RawMessage

	Target      []Outline
	Within      []Outline // where new sites must lie
	Excluded    []Outline
	Assumptions []Fact
	Warnings    []string // from reading the scenario; they lead the result's own

	Provenance
}

// An Outline is an area for maps: a polygon in the first two axes.
type Outline struct {
	Rings [][][2]float64 // the boundary, then any holes
	Z     *[2]float64    // its extent along the third axis; nil is all of it
}

// A Fact is a line of the assumptions, such as "Prior" and a description of it.
type Fact struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// Provenance is what it takes to compute a result again.
type Provenance struct {
	Program  string          `json:"program"` // the version of the program
	Seed     uint64          `json:"seed"`
	Inputs   []Input         `json:"inputs"`
	Scenario json.RawMessage `json:"scenario,omitempty"` // with defaults and overrides resolved
}

// An Input is a file that a run read.
type Input struct {
	Path   string `json:"path"` // as the user wrote it
	SHA256 string `json:"sha256"`

	// Location is where the file is, if not at Path. [Save] never overwrites an input.
	Location string `json:"-"`
}
