package results

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Fit is the result of estimating the prior's parameters from data.
type Fit struct {
	Header
	Layout        string      `json:"layout"`
	Measurements  int         `json:"measurements"`
	Parameters    []Parameter `json:"parameters"`
	LogLikelihood Number      `json:"log_likelihood"` // restricted
	Iterations    int         `json:"iterations"`
	Converged     bool        `json:"converged"`
	YAML          string      `json:"yaml"`                 // to paste into a scenario
	Variograms    []Variogram `json:"variograms,omitempty"` // of samples only
	Provenance
}

// A Parameter is a fitted value. [posterior.Parameter] explains its fields.
type Parameter struct {
	Name     string `json:"name"`
	Value    Number `json:"value"`
	StdError Number `json:"std_error"`
	Status   string `json:"status"`
}

// NewFit makes the result of fitting the data of the named layout, converged or not.
// The noise is the scenario's, and zero where the measurements have their own.
func NewFit(s Setting, layout string, f *posterior.Fitted, noise physics.Noise) (*Fit, error) {
	if f == nil {
		return nil, invalid("there is no fit")
	}
	out := &Fit{
		Header:        newHeader("fit", s),
		Layout:        layout,
		Measurements:  f.Measurements,
		Parameters:    []Parameter{},
		LogLikelihood: Number(f.LogLikelihood),
		Iterations:    f.Iterations,
		Converged:     f.Converged,
		YAML:          kernelYAML(f.Kernel, s.Depth),
		Variograms:    newVariograms(f.Variograms),
		Provenance:    newProvenance(s),
	}
	for _, p := range f.Parameters {
		out.Parameters = append(out.Parameters, Parameter{p.Name, Number(p.Value), Number(p.StdError), p.Status.String()})
		if p.Name == "noise" {
			out.YAML += noiseYAML(noise, f.NoiseScale)
		}
	}
	out.warn(f.Warnings...)
	return out, nil
}

func kernelYAML(k prior.Kernel, depth bool) string {
	text := "prior: # keep your mean and drift\n"
	if len(k.Nested) == 0 {
		text += "  " + strings.Join(termKeys(k, depth), "\n  ") + "\n"
	} else {
		text += "  terms:\n"
		for _, term := range append([]prior.Kernel{k}, k.Nested...) {
			text += "    - {" + strings.Join(termKeys(term, depth), ", ") + "}\n"
		}
	}
	return text + when(k.Nugget != 0, fmt.Sprintf("  nugget: %.6g\n", k.Nugget))
}

// termKeys returns those of one structure. A scenario's dip is downwards, and a kernel's towards −z.
func termKeys(k prior.Kernel, depth bool) []string {
	length := join(k.Length, ", ", func(v float64) string { return fmt.Sprintf("%.6g", v) })
	if len(k.Length) > 1 {
		length = "[" + length + "]"
	}
	if depth {
		k.Dip = -k.Dip
	}
	return slices.DeleteFunc([]string{
		fmt.Sprintf("kernel: %s", k.Family),
		when(k.Family == prior.Matern, fmt.Sprintf("nu: %v", k.Nu)),
		fmt.Sprintf("variance: %.6g", k.Variance),
		"length: " + length,
		when(k.Angle != 0, fmt.Sprintf("angle: %v", k.Angle)),
		when(k.Dip != 0, fmt.Sprintf("dip: %v", k.Dip)),
	}, func(key string) bool { return key == "" })
}

func noiseYAML(n physics.Noise, scale float64) string {
	if n == (physics.Noise{}) {
		return fmt.Sprintf("# Multiply the standard deviation of each measurement by %.6g.\n", scale)
	}
	text := "noise:\n"
	if n.Std != 0 {
		text += fmt.Sprintf("  std: %.6g\n", scale*n.Std)
	}
	if n.Relative != 0 {
		text += fmt.Sprintf("  relative: %.6g\n", scale*n.Relative)
	}
	return text
}

// plainName returns what people call a parameter, such as "length along x of term 2".
func (f *Fit) plainName(p Parameter) string {
	name, owner := p.Name, ""
	var term, axis int
	if _, err := fmt.Sscanf(p.Name, "terms[%d].%s", &term, &name); err == nil {
		owner = fmt.Sprintf(" of term %d", term+1)
	}
	if _, err := fmt.Sscanf(name, "length[%d]", &axis); err != nil || axis < 0 || axis > 2 {
		return strings.Replace(name, "noise", "noise factor", 1) + owner
	}
	// The lengths of a kernel that is turned follow no axes.
	if strings.Contains(f.YAML, "angle:") || strings.Contains(f.YAML, "dip:") {
		return [...]string{"first", "second", "third"}[axis] + " length" + owner
	}
	return "length along " + f.Labels.axis(axis) + owner
}

func (f *Fit) page() report.Page {
	t := report.Table{Columns: slices.Concat(report.Labels("parameter"), report.Numbers("value", "standard error"), report.Labels("remark"))}
	var values, doubts []string
	for _, p := range f.Parameters {
		determined := p.Status == posterior.Determined.String()
		name := f.plainName(p)
		t.Add(name, p.Value.brief(), p.StdError.rough(), when(!determined, p.Status))
		values = append(values, name+" "+p.Value.brief())
		if !determined {
			doubts = append(doubts, name)
		}
	}
	page := report.Page{
		Kind: "Fit of the prior",
		Answer: fmt.Sprintf("%sThe %s of layout %q are most likely with %s.",
			when(!f.Converged, "The search did not converge; these are the best values that it reached. "), count(f.Measurements, "measurement"), shownName(f.Layout), list(values)),
		Sections: []report.Section{{Title: "Parameters", Table: t, Front: true}, {Title: "To paste into the scenario", Code: f.YAML}},
	}
	if f.Variograms != nil {
		page.Sections = slices.Insert(page.Sections, 1, f.variogramSection())
	}
	if doubts != nil {
		notef(&page.Notes, "The data say little of the %s, so try a range of values in a study.", list(doubts))
	}
	page.Notes = append(page.Notes, f.measure().logarithmNotes()...)
	notef(&page.Remarks, "The restricted log-likelihood is %.2f. Of two kernels with the same data and drift, the higher fits better.", f.LogLikelihood)
	return page
}

func (f *Fit) files() []file {
	files := []file{{"fit.yaml", func(w io.Writer) error { return writeBytes(w, []byte(f.YAML)) }}}
	if f.Variograms != nil {
		files = append(files, f.variogramFile())
	}
	return files
}
