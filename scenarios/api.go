package scenarios

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

var errPending = errors.New("scenarios: not written yet")

// Error is a mistake in the input, with its file, line and key where known.
type Error = fault.Error

// Options change a scenario as it is loaded.
type Options struct {
	// Set holds overrides of the form key.path=value, with a YAML value, applied in order.
	Set []string
	// SetBy is the file that gave Set, such as a study. Errors then name it in
	// place of the flag --set, and paths in Set are looked for beside it first.
	SetBy string
	// Layouts are the layouts that the caller will ask for. Each must be in the
	// scenario, or be the path of a written layout or of a survey file, which then
	// joins the scenario as a layout of that name.
	Layouts []string
}

// A Scenario is a checked scenario file with the files that it names. It is safe for concurrent use.
type Scenario struct{}

// Load reads and checks a scenario. It builds nothing heavy.
func Load(path string, o Options) (*Scenario, error) { return nil, errPending }

// Locate adds the file and line to an Error that names only a key. Other errors, and nil, pass unchanged.
func (s *Scenario) Locate(err error) error { return err }

// Layouts returns the names of the layouts, in the file's order.
func (s *Scenario) Layouts() []string { return nil }

// Layout returns the problem whose pool is one layout.
func (s *Scenario) Layout(ctx context.Context, name string) (design.Problem, error) {
	return design.Problem{}, errPending
}

// Union returns the problem of the fixed candidates and the base layouts, whose items are
// all fixed, together with the added layouts: what design.RankLayouts takes.
func (s *Scenario) Union(ctx context.Context, base []string, added ...string) (design.Problem, error) {
	return design.Problem{}, errPending
}

// Candidates returns the problem of the candidates, with the base layouts as fixed items.
func (s *Scenario) Candidates(ctx context.Context, base ...string) (design.Problem, error) {
	return design.Problem{}, errPending
}

// Search returns the scenario's design section. Ranking takes its criterion, exclusions and spacing from it too.
func (s *Scenario) Search() (design.Constraints, design.Options) {
	return design.Constraints{}, design.Options{}
}

// CheckSearch reports, at once, why no design can be searched for: no candidates, or a constraint that cannot be met.
func (s *Scenario) CheckSearch(base ...string) error { return errPending }

// A Survey is a layout with its forward model: what simulating, inverting and fitting need.
type Survey struct {
	Problem design.Problem // with one Jacobian, at the prior mean
	Model   physics.Model
	Domain  prior.Domain  // of the prior: scattered points include the sites that joined them
	Kernel  *prior.Kernel // nil for a prior without a spatial kernel
	Names   []string      // of the measurements of the matrix model; else nil
	Values  []float64     // nil where the layout has no data
}

// Survey returns a layout with its forward model, whether or not it has data.
func (s *Scenario) Survey(ctx context.Context, layout string) (*Survey, error) { return nil, errPending }

// Data is Survey for a layout that must have measured values.
func (s *Scenario) Data(ctx context.Context, layout string) (*Survey, error) { return nil, errPending }

// ReadField reads a value for each unknown, such as a true field, from a file like that of prior.mean.
func (s *Scenario) ReadField(path string) ([]float64, error) { return nil, errPending }

// A Summary says what was understood of a scenario.
type Summary struct {
	Name     string
	Seed     uint64
	Model    string       // "ray", "darcy", "point" or "matrix"
	Domain   prior.Domain // without the sites that joined scattered points
	Unknowns []string     // their names, where they have any
	Depth    bool         // the last axis points down

	Target, Excluded []Outline
	Facts            []Fact   // the assumptions, in words
	Warnings         []string // for every command to show

	Resolved json.RawMessage // the scenario with defaults and overrides
	Inputs   []Input         // the scenario file first
	// Hash covers Resolved and the contents of the files that it names. PoolHash
	// is equal for scenarios whose Candidates are the same problem.
	Hash, PoolHash string
}

// An Outline is an area for maps: a polygon in the first two axes.
type Outline struct {
	Rings [][][2]float64 // the boundary, then any holes
	Z     *[2]float64    // its extent along the third axis; nil is all of it
}

// A Fact is a line of the assumptions, such as "Prior" and a description of it.
type Fact struct{ Label, Text string }

// An Input is a file that was read.
type Input struct {
	Path     string // as the user wrote it
	SHA256   string
	Location string // its absolute path
}

// Summary returns what was understood. The caller must not change it.
func (s *Scenario) Summary() Summary { return Summary{} }

// A Review is what a scenario will take, and what looks mistaken in it.
type Review struct {
	Candidates design.Pool   // items and needs only; empty without candidates
	Layouts    []design.Pool // likewise, in the order of Scenario.Layouts
	Memory     float64       // bytes, roughly
	Seconds    float64       // roughly
	Warnings   []string      // beyond the Summary's
}

// Review builds the prior and the measurements, and looks for the usual mistakes.
func (s *Scenario) Review(ctx context.Context) (*Review, error) { return nil, errPending }

// An Example is a bundled scenario or study.
type Example struct {
	Name    string
	About   string // one line
	File    string // the scenario or study among Files
	Command string // the oed command to try first on File, such as "design"
	Files   fs.FS  // File and whatever it reads, all in one folder
}

// Examples returns the bundled examples, the default one first.
func Examples() []Example { return nil }

// Schema returns the JSON Schema of scenario files.
func Schema() ([]byte, error) { return nil, errPending }
