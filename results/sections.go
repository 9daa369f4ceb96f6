package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

const criteriaKey = "Each criterion measures the uncertainty that is left, so smaller is better. A is the mean variance over " +
	"the target. C is proportional to the variance of the predictions or, if there are none, of the target's mean. " +
	"D measures all the uncertainty on a logarithmic scale, on which more information is more negative. E is the variance of the worst-known pattern. " +
	"G is the largest variance over the target."

func criteriaColumns() []report.Column { return report.Numbers(criteriaNames...) }

func (c Criteria) cells() []string {
	return convert(allCriteria, func(which posterior.Criterion) string { return c.Of(which).as(which) })
}

// scoresSection sets scores side by side.
func scoresSection(scores ...Score) report.Section {
	t := report.Table{Columns: slices.Concat(
		report.Labels("layout"), report.Numbers("measurements"), criteriaColumns(), report.Numbers("largest std"))}
	for _, s := range scores {
		t.Add(slices.Concat([]string{s.Name, strconv.Itoa(s.Measurements)}, s.Criteria.cells(), []string{s.FieldVariance.Max.root().brief()})...)
	}
	return report.Section{Title: "Criteria", Text: criteriaKey, Table: t}
}

// accuracySection shows how far the numbers can be trusted.
func accuracySection(spectra []spectrum, scores ...Score) report.Section {
	t := report.Table{Columns: slices.Concat(
		report.Labels("layout"), report.Numbers("patterns kept"), report.Numbers(prefixed("error of ", criteriaNames)...))}
	for _, s := range scores {
		t.Add(append([]string{s.Name, strconv.Itoa(s.Rank)}, convert(convert(allCriteria, s.Error.Of), Number.rough)...)...)
	}
	return report.Section{
		Title:    "Numerical accuracy",
		Text:     "The criteria are computed from the patterns of the field that the data see best. These are the estimated absolute errors from leaving out the rest.",
		Pictures: spectrumPicture(spectra),
		Table:    t,
		HTMLOnly: true,
	}
}

func assumptionsSection(facts []Fact) report.Section {
	t := report.Table{Columns: report.Labels("", "")}
	for _, f := range facts {
		t.Add(f.Label, f.Text)
	}
	return report.Section{Title: "Assumptions", Table: t}
}

func inputsSection(p *Provenance) report.Section {
	const digits = 16
	t := report.Table{Full: resultFile, Columns: report.Labels("file", "checksum (start of SHA-256)")}
	for _, in := range p.Inputs {
		t.Add(baseName(in.Path), in.SHA256[:min(digits, len(in.SHA256))])
	}
	return report.Section{Title: "Inputs", Table: t}
}

// coordinates writes positions with one number of decimals, the least that is
// true to the given ones to a ten-thousandth of their extent.
type coordinates struct{ decimals int }

func newCoordinates(positions [][]float64) coordinates {
	extent := 0.0
	for _, at := range positions {
		for axis := range min(len(at), len(positions[0])) {
			extent = max(extent, math.Abs(at[axis]-positions[0][axis]))
		}
	}
	most := 6
	if extent > 0 {
		most = max(2, 3-int(math.Floor(math.Log10(extent))))
	}
	c := coordinates{}
	for _, v := range slices.Concat(positions...) {
		_, decimals, _ := strings.Cut(strconv.FormatFloat(v, 'f', most, 64), ".")
		c.decimals = max(c.decimals, len(strings.TrimRight(decimals, "0")))
	}
	return c
}

// cells gives three cells, empty for axes that the position lacks.
func (c coordinates) cells(at []float64) []string {
	cells := make([]string, len(axisNames))
	for axis := range min(len(at), len(cells)) {
		cells[axis] = strconv.FormatFloat(at[axis], 'f', c.decimals, 64)
	}
	return cells
}

var axisNames = []string{"x", "y", "z"}

// listed yields the sites in the order of a table: the new ones first, since a long table is cut short.
func (s Sites) listed(yield func(design.Kind, Site) bool) {
	for _, fixed := range []bool{false, true} {
		for kind, site := range s.all {
			if site.Fixed == fixed && !yield(kind, site) {
				return
			}
		}
	}
}

// sitesTable lists a layout.
func (h *Header) sitesTable(sites Sites, full string) report.Table {
	priced := false
	for _, site := range sites.all {
		priced = priced || site.Cost > 0 && !site.Fixed
	}
	format, g := newCoordinates(sites.positions()), h.Labels.globe()
	mixed := len(sites.only(isNew).positions()) > 0
	t := report.Table{Full: full, Columns: slices.Concat(
		report.Labels("name", "kind"), h.coordinateColumns(), report.Numbers("latitude", "longitude"), report.Labels("borehole", "status"), report.Numbers("cost"))}
	for kind, site := range sites.byName().listed {
		t.Add(slices.Concat([]string{site.Name, when(sites.Sources != nil, noun(h.Model, kind))}, format.cells(site.At), g.cells(site.At),
			[]string{site.Borehole, when(site.Fixed && mixed, "existing"), when(priced && !site.Fixed, money(site.Cost))})...)
	}
	return t
}

// only returns the sites that keep accepts.
func (s Sites) only(keep func(Site) bool) Sites {
	for _, kind := range allKinds {
		*s.of(kind) = slices.DeleteFunc(slices.Clone(*s.of(kind)), func(site Site) bool { return !keep(site) })
	}
	return s
}

// describe counts the sites that keep accepts, as in "2 sources and 5 receivers".
func (s Sites) describe(model string, keep func(Site) bool) string {
	var parts []string
	for _, kind := range allKinds {
		n := 0
		for _, site := range *s.of(kind) {
			if keep(site) {
				n++
			}
		}
		if n > 0 {
			parts = append(parts, count(n, noun(model, kind)))
		}
	}
	return list(parts)
}

func (s Spread) cells() []string { return []string{s.Mean.brief(), s.Min.brief(), s.Max.brief()} }

func notef(notes *[]string, format string, args ...any) {
	*notes = append(*notes, fmt.Sprintf(format, args...))
}
