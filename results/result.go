package results

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/sys/fault"
)

// version is that of the JSON. Keys may be added within it, but none removed or changed.
const version = 1

// A Result is a [*Comparison], [*Design], [*Ranking], [*Simulation], [*Inversion],
// [*Fit], [*Check] or [*Study].
type Result interface {
	// About returns the keys that every result has.
	About() *Header

	// page says in words, tables and pictures what was found.
	page() report.Page
	// files gives the data files that are special to the command.
	files() []file
	provenance() *Provenance
}

// A Header opens every result.
type Header struct {
	Version     int      `json:"version"`
	Command     string   `json:"command"`
	Name        string   `json:"name"`
	Model       string   `json:"model,omitempty"`
	Labels      Labels   `json:"labels,omitzero"`
	Warnings    []string `json:"warnings"` // free of control characters
	Assumptions []Fact   `json:"assumptions,omitempty"`
}

// About returns h.
func (h *Header) About() *Header { return h }

func newHeader(command string, s Setting) Header {
	h := Header{Version: version, Command: command, Name: s.Name, Model: s.Model, Labels: s.Labels, Warnings: []string{}, Assumptions: s.Assumptions}
	h.warn(s.Warnings...)
	return h
}

// warn adds the warnings that h does not have yet.
func (h *Header) warn(warnings ...string) {
	for _, w := range warnings {
		if w = report.Printable(w); !slices.Contains(h.Warnings, w) {
			h.Warnings = append(h.Warnings, w)
		}
	}
}

func (p *Provenance) provenance() *Provenance { return p }

func newProvenance(s Setting) Provenance {
	p := s.Provenance
	p.Inputs = append([]Input{}, p.Inputs...)
	return p
}

// A Number is a float that may be infinite or undefined, and is then null in JSON.
type Number float64

// MarshalJSON writes the shortest digits that read back as n, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.finite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads null as +Inf.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.Inf(1))
	return json.Unmarshal(data, (*float64)(n)) // leaves a null alone
}

func (n Number) finite() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// WriteJSON writes r as indented JSON.
func WriteJSON(w io.Writer, r Result) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(r)
}

// WriteTable writes r for a terminal: the answer, then its tables. It leaves out
// the warnings, which belong on another stream.
func WriteTable(w io.Writer, r Result) error {
	return pageOf(r).WriteText(w)
}

// Read reads what [WriteJSON] wrote, in this or an earlier version of the program.
func Read(r io.Reader) (Result, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return decode(data)
}

func decode(data []byte) (Result, error) {
	var h Header
	if err := json.Unmarshal(data, &h); err != nil {
		return nil, fault.New("not a result: %w", err)
	}
	if h.Version != version {
		return nil, fault.New("the result has version %d, and this program reads version %d", h.Version, version)
	}
	r := emptyResult(h.Command)
	if r == nil {
		return nil, fault.New("the result is of the unknown command %q", h.Command)
	}
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fault.New("not a result of %s: %w", h.Command, err)
	}
	restoreG(r)
	return r, nil
}

func emptyResult(command string) Result {
	switch command {
	case "compare":
		return new(Comparison)
	case "design":
		return new(Design)
	case "rank":
		return new(Ranking)
	case "simulate":
		return new(Simulation)
	case "invert":
		return new(Inversion)
	case "fit":
		return new(Fit)
	case "check":
		return new(Check)
	case "study":
		return new(Study)
	}
	return nil
}

// invalid reports arguments of a constructor that do not belong together.
func invalid(format string, args ...any) error {
	return fmt.Errorf("results: "+format, args...)
}
