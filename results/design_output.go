package results

import (
	"fmt"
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
	layout, beforeAndAfter := d.maps()
	return report.Page{
		Kind:      "Survey design",
		Answer:    d.answer(),
		Notes:     d.notes(),
		Remarks:   d.remarks(),
		Headlines: d.headlines(),
		Sections: []report.Section{
			d.stdSection(),
			{Pictures: layout, Front: true},
			d.planSection(),
			d.sitesSection(),
			d.drawdownSection(),
			lengthSection(d.Criterion, d.Best.Score),
			d.lossesSection(),
			{Title: "Before and after", Pictures: beforeAndAfter},
			{Title: "The readings", Pictures: d.scene.factorsPicture([]string{""}, d.sequence())},
			{Title: "Against other layouts", Text: criteriaKey, Pictures: append(d.baselinesPicture(), d.evenPicture()...), Table: d.baselinesTable()},
			{Title: "What more would bring", Pictures: d.curvePicture()},
			d.substitutesSection(),
			{Title: "In place already", Table: d.sitesTable(d.Best.only(isExisting), "layout.csv"), HTMLOnly: true},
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
	even := []rival{{"even", d.evenWords(), d.Baselines.Even}}
	if d.Arrays != nil {
		even = d.arrayRivals()
	}
	return slices.DeleteFunc(append(even, rival{"median random", "the median random layout", d.Baselines.Random}), func(r rival) bool { return r.Baseline == nil })
}

func (d *Design) evenWords() string {
	if d.Arrays != nil {
		return d.Arrays[0].long()
	}
	if d.Best.Experiments != nil {
		return "an even pick from the list"
	}
	return "an evenly spaced layout"
}

// remarks open the appendix.
func (d *Design) remarks() []string {
	var notes, gains []string
	c := d.Criterion
	for _, r := range d.rivals() {
		if value := r.Criteria.Of(c); value.finite() {
			gains = append(gains, relation(c, d.value(), value)+" "+r.long)
		}
	}
	if d.value().finite() {
		notef(&notes, "The design brings %s to %s%s.", named(c), d.value().as(c), when(gains != nil, ", "+list(gains)))
	}
	notes = append(notes, d.measure().logarithmNotes()...)
	if before := d.Before.Criteria.Of(c); before.finite() && d.value().finite() {
		notef(&notes, "%s, %s is %s; the design is %s that.", d.beforeWords(), c, before.as(c), relation(c, d.value(), before))
	}
	if all := d.Baselines.All; all != nil && all.Criteria.Of(c).finite() {
		notef(&notes, "Using every candidate would reach %s%s.%s", all.Criteria.Of(c).as(c), when(all.Cost > 0, " at a cost of "+money(all.Cost)),
			when(d.Share.finite(), fmt.Sprintf(" The design captures %s of that gain%s.", d.Share.percent(),
				when(!d.Before.Criteria.Of(c).finite(), ", over the fewest sites that give any estimate"))))
	}
	for _, r := range d.rivals() {
		switch {
		case !r.Criteria.Of(c).finite():
			notef(&notes, "%s cannot %s.", capitalized(r.long), findDrift)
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
	return "With only what is in place"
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
		return fmt.Sprintf("The search set out from %d different layouts, and %d of them led to this value.%s It scored %s in all.%s", d.Starts, d.StartsAtBest,
			when(d.StartsDropped > 0, fmt.Sprintf(" It took only the %d most promising to the end.", d.Starts-d.StartsDropped)), scored,
			when(d.StartsAtBest == 1, " More starts may find a slightly better one."))
	}
	return fmt.Sprintf("The search scored %s from one start.", scored)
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

func (d *Design) files() []file {
	files := append(d.chosenFiles(d.scene, "", d.Best.Sites, d.sequence()), d.curveFile(), d.substitutesFile())
	files = append(files, d.lossesFile()...)
	if d.found != nil {
		files = append(files, d.scene.unifiedFile("layout.sgt", d.chosen(), nil)...)
		files = slices.Concat(files, d.evenFile(), d.planFile())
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
