package scenarios

import (
	"embed"
	"io/fs"
)

//go:embed examples
var bundled embed.FS

// An Example is a bundled scenario or study.
type Example struct {
	Name    string
	About   string // one line
	File    string // the scenario or study among Files
	Command string // the oed command to try first on File, such as "design"
	Files   fs.FS  // File and whatever it reads, all in one folder
}

// Examples returns the bundled examples, the default one first.
func Examples() []Example {
	examples := []Example{
		{Name: "crosswell", Command: "design", About: "Shots and geophones for seismic tomography between two wells"},
		{Name: "refraction", Command: "design", About: "Shots and geophones on a line with topography, to see bedrock"},
		{Name: "ert-line", Command: "design", About: "The readings of a resistivity line, as a sequence for the meter"},
		{Name: "ert-boreholes", Command: "design", About: "The readings of a resistivity survey between two boreholes"},
		{Name: "wells", Command: "design", About: "Pumping tests: which wells to pump, where to hang the loggers, and for how long"},
		{Name: "boreholes", Command: "design", About: "Which boreholes to drill on a budget, with a building in the way"},
		{Name: "network", Command: "design", About: "New wells for a monitoring network, and kriging of its samples"},
		{Name: "matrix", Command: "design", About: "Your own model's Jacobian, with experiments at different prices"},
		{Name: "paper-rays", Command: "compare", About: "The ray tomography of Saibaba and Kitanidis"},
		{Name: "paper-wells", Command: "compare", About: "The hydraulic tomography of Saibaba and Kitanidis"},
		{Name: "study", Command: "study", About: "A batch of designs over correlation lengths and counts"},
	}
	for i := range examples {
		e := &examples[i]
		e.File = e.Name + ".yaml"
		e.Files, _ = fs.Sub(bundled, "examples/"+e.Name) // fails only for a malformed path
	}
	return examples
}
