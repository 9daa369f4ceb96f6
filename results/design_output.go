package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
)

func (d *Design) page() report.Page {
	var spectra []spectrum
	if d.found != nil {
		spectra = []spectrum{{d.Best.Name, d.found.Best.Score.Eigenvalues}}
	}
	scores := []Score{d.Best.Score}
	if d.Before.Measurements > 0 {
		scores = []Score{d.Before, d.Best.Score}
	}
	return report.Page{
		Kind:      "Survey design",
		Answer:    d.answer(),
		Notes:     d.notes(),
		Headlines: d.headlines(),
		Sections: []report.Section{
			{Title: "The design", Pictures: d.maps()},
			{Title: "Against other layouts", Text: criteriaKey, Pictures: append(d.baselinesPicture(), d.evenPicture()...), Table: d.baselinesTable()},
			predictionsSection(scores...),
			{Title: "What more would bring", Pictures: d.curvePicture()},
			d.sitesSection(),
			accuracySection(spectra, d.Best.Score),
		},
	}
}

// A rival is a baseline with its names in a table and in a sentence.
type rival struct {
	short, long string
	*Baseline
}

// rivals lists the baselines of the design's own size.
func (d *Design) rivals() []rival {
	return slices.DeleteFunc([]rival{
		{"even", d.evenWords(), d.Baselines.Even},
		{"median random", "the median random layout", d.Baselines.Random},
	}, func(r rival) bool { return r.Baseline == nil })
}

func (d *Design) evenWords() string {
	if d.Best.Experiments != nil {
		return "an even pick from the list"
	}
	return "an evenly spaced layout"
}

func (d *Design) answer() string {
	subject := "The best design found"
	switch {
	case d.Interrupted:
		subject = "The search was interrupted. The best design so far"
	case d.Proven:
		subject = "The optimal design"
	}
	verb := "has"
	if d.Best.describe(d.Model, func(s Site) bool { return s.Fixed }) != "" {
		verb = "adds"
	}
	sites := d.Best.describe(d.Model, func(s Site) bool { return !s.Fixed })
	text := fmt.Sprintf("%s %s %s%s%s. ", subject, verb, sites, when(sites == "", "nothing new"), when(d.Best.Cost > 0, " at a cost of "+money(d.Best.Cost)))
	if !d.value().finite() {
		return text + "It cannot identify the drift."
	}
	var gains []string
	for _, r := range d.rivals() {
		if value := r.Criteria.Of(d.Criterion); value.finite() {
			gains = append(gains, relation(d.Criterion, d.value(), value)+" "+r.long)
		}
	}
	return text + fmt.Sprintf("It brings %s to %s%s.", named(d.Criterion), d.value().as(d.Criterion), when(gains != nil, ", "+list(gains))) + d.verdict()
}

func (d *Design) notes() []string {
	var notes []string
	c := d.Criterion
	if holes := d.Best.Boreholes; len(holes) > 0 {
		notef(&notes, "Its cost includes %s: %s.", count(len(holes), "new borehole"),
			list(convert(holes, func(b Borehole) string { return b.Name + " for " + money(b.SetupCost) })))
	}
	if v := d.Best.FieldVariance; v.Mean.finite() && d.Best.Experiments == nil { // a model's parameters have no common unit
		notef(&notes, "It leaves %s with a typical standard deviation of %s%s, and at most %s.",
			quantity(d.Model), v.Mean.root().brief(), d.scene.overTarget(), v.Max.root().brief())
	}
	notes = append(notes, depthNotes(d.Best.Score)...)
	if before := d.Before.Criteria.Of(c); before.finite() && d.value().finite() {
		notef(&notes, "%s, %s is %s; the design is %s that.", d.beforeWords(), c, before.as(c), relation(c, d.value(), before))
	}
	if all := d.Baselines.All; all != nil && all.Criteria.Of(c).finite() {
		notef(&notes, "Using every candidate would reach %s%s.%s", all.Criteria.Of(c).as(c), when(all.Cost > 0, " at a cost of "+money(all.Cost)),
			when(d.Share.finite(), fmt.Sprintf(" The design captures %s of that gain%s.", d.Share.percent(),
				when(!d.Before.Criteria.Of(c).finite(), ", counted from its first sites that identify the drift"))))
	}
	for _, r := range d.rivals() {
		switch {
		case !r.Criteria.Of(c).finite():
			notef(&notes, "The drift cannot be identified by %s.", r.long)
		case tied(d.Best.Score, Score{Criteria: r.Criteria, Error: d.Best.Error}, c):
			notef(&notes, "The design and %s differ by less than their error.", r.long)
		}
	}
	return append(notes, d.searchNote()+d.boundNote())
}

func (d *Design) beforeWords() string {
	if d.Before.Measurements == 0 {
		return "Without any measurement"
	}
	return "With what is fixed alone"
}

func (d *Design) searchNote() string {
	scored := count(d.Evaluations, "design")
	switch {
	case d.Interrupted:
		return fmt.Sprintf("The search had scored %s; run to its end, it may find a better one.", scored)
	case d.Proven:
		return "Every allowed design was tried, so this one is the proven optimum."
	case d.Enumerated:
		return "Every allowed design was tried, but by an approximate score, so the optimum is not proven."
	case d.Starts > 1:
		return fmt.Sprintf("%d of %d starts reached this value, scoring %s in all.%s", d.StartsAtBest, d.Starts, scored,
			when(d.StartsAtBest == 1, " More starts may find a slightly better one."))
	}
	return fmt.Sprintf("The search scored %s from one start.", scored)
}

func (d *Design) headlines() []report.Headline {
	c := d.Criterion
	lines := []report.Headline{{Value: d.value().as(c), Label: axisLabel(c)}}
	if even := d.Baselines.Even; even != nil && even.Gain.finite() && even.Gain > 0 {
		lines = append(lines, report.Headline{Value: change(c, d.value(), even.Criteria.Of(c)), Label: "below " + d.evenWords()})
	}
	if d.Baselines.All != nil && d.Share.finite() {
		lines = append(lines, report.Headline{Value: d.Share.percent(), Label: "of the gain from all candidates"})
	}
	if d.Best.Cost > 0 {
		return append(lines, report.Headline{Value: money(d.Best.Cost), Label: "cost"})
	}
	return append(lines, report.Headline{Value: grouped(strconv.Itoa(d.Best.Measurements)), Label: "measurements"})
}

// lineup lists the design, first, and all that it is measured against.
func (d *Design) lineup() []rival {
	rows := append([]rival{{short: "best", Baseline: &Baseline{Criteria: d.Best.Criteria, Measurements: d.Best.Measurements, Cost: d.Best.Cost}}}, d.rivals()...)
	if d.Baselines.All != nil {
		rows = append(rows, rival{short: "all candidates", Baseline: d.Baselines.All})
	}
	return rows
}

func (d *Design) baselinesTable() report.Table {
	rows := d.lineup()
	if d.Before.Criteria.A.finite() {
		rows = append(rows, rival{short: "before", Baseline: &Baseline{Criteria: d.Before.Criteria, Measurements: d.Before.Measurements}})
	}
	priced := slices.ContainsFunc(rows, func(r rival) bool { return r.Cost > 0 })
	t := report.Table{Columns: slices.Concat(report.Labels("layout"), report.Numbers("measurements", "cost"), criteriaColumns())}
	for _, r := range rows {
		t.Add(append([]string{r.short, strconv.Itoa(r.Measurements), when(priced, money(r.Cost))}, r.Criteria.cells()...)...)
	}
	t.Rows[0].Strong = true
	return t
}

// sitesSection lists the design, and beside each new site its substitute.
func (d *Design) sitesSection() report.Section {
	t := sitesTable(d.Model, d.Best.Sites, "layout.csv")
	t.Columns = slices.Concat(t.Columns, report.Labels("substitute"), report.Numbers("loss in "+d.Criterion.String()))
	substitutes := map[[2]string]Substitute{}
	for _, s := range d.Substitutes {
		substitutes[[2]string{s.Kind, s.Name}] = s
	}
	row := 0
	for kind, site := range d.Best.listed {
		cells := []string{"", ""}
		if s, ok := substitutes[[2]string{kind.String(), site.Name}]; ok && !site.Fixed {
			cells = []string{"none", d.loss(s.Loss)}
			if s.By != nil {
				cells[0] = s.By.Name
			}
		}
		t.Rows[row].Cells = append(t.Rows[row].Cells, cells...)
		row++
	}
	section := report.Section{Title: "Sites", Table: t}
	if d.Best.Experiments != nil {
		section.Title = "Experiments"
	}
	if len(d.Substitutes) > 0 {
		section.Text = "If one turns out to be blocked, its substitute is the best that the constraints allow in its place. " +
			"The loss is how far the criterion then rises; where there is no substitute, it is that of going without."
	}
	if slices.ContainsFunc(d.Substitutes, func(s Substitute) bool { return s.Loss < -1e-4 }) {
		section.Text += " A negative loss means that a better design exists: that exchange improves this one, and the optimizer exchange looks for such."
	}
	return section
}

// loss writes a rise of the criterion.
func (d *Design) loss(rise Number) string {
	if !rise.finite() {
		return Number(math.Inf(1)).brief()
	}
	return when(rise < 0, "-") + change(d.Criterion, d.value()+rise, d.value())
}

func (d *Design) files() []file {
	files := []file{layoutFile("layout.csv", d.Best.Sites), d.curveFile(), d.substitutesFile()}
	if d.found != nil {
		files = append(files, d.scene.unifiedFile("layout.sgt", selection{d.problem.Pool, d.found.Best.Items}, nil)...)
		files = append(files, d.evenFile()...)
		files = append(files, d.scene.varianceFiles("variance", d.found.Best.Score.Variance)...)
	}
	return files
}

func (d *Design) curveFile() file {
	return csvFile("curve.csv", []string{"count", "cost", d.Criterion.String(), "beyond", "added"}, func(add func(...[]table.Cell)) {
		for _, s := range d.Curve {
			add(figures(s.Count), figures(s.Cost), figures(s.Value), flags(s.Beyond), texts(list(s.Added)))
		}
	})
}

func (d *Design) substitutesFile() file {
	dim := dimension(d.Best.positions())
	header := slices.Concat([]string{"name", "kind", "substitute"}, axisNames[:dim], []string{"loss"})
	return csvFile("substitutes.csv", header, func(add func(...[]table.Cell)) {
		for _, s := range d.Substitutes {
			var by Site
			if s.By != nil {
				by = *s.By
			}
			add(texts(s.Name, s.Kind, by.Name), position(by.At, dim), figures(s.Loss))
		}
	})
}
