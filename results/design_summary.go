package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/output/report"
)

// The first page of a design's report says what to do, what it costs and what it brings.

func isNew(s Site) bool { return !s.Fixed }

func isExisting(s Site) bool { return s.Fixed }

func (d *Design) answer() string {
	subject := "The best design found"
	switch {
	case d.Interrupted:
		subject = "The search was interrupted. The best design so far"
	case d.Proven:
		subject = "The optimal design"
	}
	verb, existing := "has", d.Best.describe(d.Model, isExisting)
	if existing != "" {
		verb = "adds"
	}
	sites := d.Best.describe(d.Model, isNew)
	text := fmt.Sprintf("%s %s %s%s%s. ", subject, verb, cmp.Or(sites, "nothing new"),
		when(existing != "", " to the "+existing+" in place"), when(d.Best.Cost > 0, ", at a cost of "+money(d.Best.Cost)))
	if !d.value().finite() {
		return text + "It cannot " + findDrift + "."
	}
	if s, ok := d.subject(); ok {
		return text + "It " + s.change(d.before(), d.Best.Score) + "."
	}
	return text + fmt.Sprintf("It brings %s to %s.", named(d.Criterion), d.value().as(d.Criterion))
}

func (d *Design) subject() (subject, bool) {
	return d.subjectOf(d.Best.Score, d.Criterion, d.scene.overTarget())
}

// before is the score of what is in place or, where that is unbounded, the prior's.
func (d *Design) before() Score {
	before := d.Before
	if before.Name = "before"; before.FieldVariance.Mean.finite() {
		return before
	}
	return priorScore(noData, d.PriorVariance, d.Best.Score)
}

func (d *Design) notes() []string {
	notes := d.briefNotes()
	if holes := d.Best.Boreholes; len(holes) > 0 {
		notef(&notes, "Its cost includes %s: %s.", count(len(holes), "new borehole"),
			list(convert(holes, func(b Borehole) string { return b.Name + " for " + money(b.SetupCost) })))
	}
	if even := d.Baselines.Even; even != nil && even.Gain.finite() && d.addsAnything() {
		what := capitalized(meaning(d.Criterion))
		if criteria.Of(d.Criterion).Logarithmic {
			what = fmt.Sprintf("The overall uncertainty, on the logarithmic scale of criterion %s,", d.Criterion)
		}
		notef(&notes, "%s is %s that of %s.%s", what,
			relation(d.Criterion, d.value(), even.Criteria.Of(d.Criterion)), d.evenWords(), d.matchNote()+d.verdict()+d.randomNote())
	}
	return append(notes, depthNotes(d.Labels.Length, d.Best.Score)...)
}

// randomNote keeps the gain from flattering the design, where a random layout beats the even one.
func (d *Design) randomNote() string {
	random := d.Baselines.Random
	if random == nil || !(random.Gain < d.Baselines.Even.Gain) {
		return ""
	}
	return fmt.Sprintf(" A typical random layout does better than %s, though, and the design is %s that.",
		d.evenWords(), relation(d.Criterion, d.value(), random.Criteria.Of(d.Criterion)))
}

func (d *Design) headlines() []report.Headline {
	var lines []report.Headline
	for _, kind := range allKinds {
		if n := len(slices.DeleteFunc(slices.Clone(*d.Best.of(kind)), isExisting)); n > 0 {
			_, things, _ := strings.Cut(count(n, "new "+noun(d.Model, kind)), " ")
			lines = append(lines, report.Headline{Value: grouped(strconv.Itoa(n)), Label: things})
		}
	}
	if d.Best.Cost > 0 {
		lines = append(lines, report.Headline{Value: money(d.Best.Cost), Label: "cost"})
	}
	s, ok := d.subject()
	if !ok || !d.value().finite() {
		return lines
	}
	if from := s.variance(d.before()); from.finite() && from > s.variance(d.Best.Score) {
		lines = append(lines, report.Headline{Value: s.stdCell(from), Label: "standard deviation before"})
	}
	return append(lines, report.Headline{Value: s.stdCell(s.variance(d.Best.Score)), Label: "standard deviation after"})
}

func (d *Design) stdSection() report.Section {
	before, after := d.before(), d.Best.Score
	after.Name = "after"
	section := d.Header.stdSection(before, after)
	section.Text += when(before.Name == noData, priorKey)
	return section
}

// substitutes returns the substitute of each new site, in the order of its table.
func (d *Design) substitutes(sites Sites) []*Substitute {
	byName := map[[2]string]*Substitute{}
	for i, s := range d.Substitutes {
		byName[[2]string{s.Kind, s.Name}] = &d.Substitutes[i]
	}
	var found []*Substitute
	for kind, site := range sites.byName().listed {
		found = append(found, byName[[2]string{kind.String(), site.Name}])
	}
	return found
}

// sitesSection lists what is new.
func (d *Design) sitesSection() report.Section {
	if q := d.sequence(); q != nil {
		return q.toMeasure().section("Injections", "layout.csv", true)
	}
	section := report.Section{Title: "Sites", Table: d.sitesTable(d.Best.only(isNew), "layout.csv"), Front: true}
	if d.Best.Experiments != nil {
		section.Title = "Experiments"
	}
	if system := d.Labels.system(); system != nil {
		section.Text = fmt.Sprintf("Easting and northing are in %s; latitude and longitude are in WGS 84. A GPS receiver can load them from layout.gpx.", system)
	}
	return section
}

// substitutesSection tells the crew what to do if a site is blocked.
func (d *Design) substitutesSection() report.Section {
	sites := d.Best.only(isNew)
	found := slices.DeleteFunc(d.substitutes(sites), func(s *Substitute) bool { return s == nil })
	positions := sites.positions()
	for _, s := range found {
		if s.By != nil {
			positions = append(positions, s.By.At)
		}
	}
	format, better := newCoordinates(positions), false
	t := report.Table{Full: "substitutes.csv", Columns: slices.Concat(
		report.Labels("blocked", "kind", "substitute"), d.coordinateColumns(), report.Numbers("loss in "+d.Criterion.String()))}
	for _, s := range found {
		by := cmp.Or(s.By, &Site{Name: "none"})
		loss := d.loss(s.Loss)
		better = better || strings.HasPrefix(loss, "gains")
		t.Add(slices.Concat([]string{s.Name, when(sites.Sources != nil, kindNoun(d.Model, s.Kind)), by.Name}, format.cells(by.At), []string{loss})...)
	}
	return report.Section{Title: "If one is blocked", Table: t, Text: "Its substitute is the best that the constraints allow in its place. " +
		fmt.Sprintf("The loss is how far %s then rises; where there is no substitute, it is that of going without.", named(d.Criterion)) +
		when(d.Best.Losses != nil, " The design and its substitutes are chosen across the settings, so one may gain under the scenario's own.") +
		when(d.Until != nil, " With a substitute the design may miss its accuracy.") +
		when(better && d.Best.Losses == nil, " A substitute that gains, with a negative loss, means that a better design exists. The search did not make that exchange because it was a quick one or the gain is within its error.")}
}

// loss writes a rise of the criterion.
func (d *Design) loss(rise Number) string {
	if !rise.finite() {
		return Number(math.Inf(1)).brief()
	}
	amount := change(d.Criterion, d.value()+rise, d.value())
	return when(rise < 0 && strings.Trim(amount, "0.%") != "", "gains ") + amount
}
