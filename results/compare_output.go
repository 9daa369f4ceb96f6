package results

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/posterior"
)

func (c *Comparison) page() report.Page {
	if len(c.Layouts) == 0 {
		return report.Page{Kind: "Comparison of layouts", Answer: "No layout was scored."}
	}
	files := convert(c.layouts, func(l Layout) string { return suffixed("layout.csv", l.Name) })
	c = c.renamed()
	spectra := convert(c.layouts, func(l Layout) spectrum { return spectrum{l.Name, l.Score.Eigenvalues} })
	pictures := c.pictures()
	first := min(len(pictures), 1)
	page := report.Page{
		Kind:    "Comparison of layouts",
		Answer:  c.answer(),
		Notes:   c.notes(),
		Remarks: c.remarks(),
		Sections: []report.Section{
			c.stdSection(),
			{Title: "What is left unknown", Pictures: pictures[:first], Front: true},
			scoresSection(c.Layouts...),
			{Title: "In more detail", Pictures: append(pictures[first:], c.pseudosections()...)},
			lengthSection(posterior.A, c.Layouts...),
			accuracySection(spectra, c.Layouts...),
		},
	}
	for i, l := range c.layouts[:min(len(c.layouts), mostPanels)] {
		if q := pick(l.Problem.Pool, nil).sequence(); q != nil {
			page.Sections = append(page.Sections, q.section("Layout "+l.Name, files[i], false))
			continue
		}
		sites := c.sitesTable(pick(l.Problem.Pool, nil).sites(c.scene.dim()), files[i])
		page.Sections = append(page.Sections, report.Section{Title: "Layout " + l.Name, Table: sites, HTMLOnly: true},
			drawdownSection(pick(l.Problem.Pool, nil), strings.TrimSuffix("drawdown"+strings.TrimPrefix(files[i], "layout"), ".csv")+".png", " of "+l.Name))
	}
	return page
}

// renamed returns the comparison with its layouts under their names for people.
func (c *Comparison) renamed() *Comparison {
	shown, name := *c, shownNames(convert(c.Layouts, func(s Score) string { return s.Name }))
	shown.Layouts, shown.layouts, shown.Ties = slices.Clone(c.Layouts), slices.Clone(c.layouts), slices.Clone(c.Ties)
	for i, s := range c.Layouts {
		shown.Layouts[i].Name = name(s.Name)
	}
	for i, l := range c.layouts {
		shown.layouts[i].Name = name(l.Name)
	}
	for i, tie := range c.Ties {
		shown.Ties[i].Layouts = [2]string{name(tie.Layouts[0]), name(tie.Layouts[1])}
	}
	return &shown
}

func (c *Comparison) answer() string {
	sorted := sortedBy(c.Layouts, posterior.A)
	best := sorted[0]
	s, ok := c.subjectOf(best, posterior.A, c.scene.overTarget())
	leaves := fmt.Sprintf("leaves %s at %s", named(posterior.A), best.Criteria.A.brief())
	if ok {
		leaves = fmt.Sprintf("leaves %s at %s", s.words, s.std(s.variance(best)))
	}
	switch {
	case !best.Criteria.A.finite():
		return "No layout can " + findDrift + ", so the uncertainty stays unbounded."
	case len(sorted) == 1:
		return fmt.Sprintf("Layout %q makes %s and %s.", best.Name, count(best.Measurements, "measurement"), leaves)
	case !sorted[1].Criteria.A.finite():
		return fmt.Sprintf("Only layout %q can %s. It %s.", best.Name, findDrift, leaves)
	case tied(best, sorted[1], posterior.A):
		return fmt.Sprintf("Layouts %q and %q are too close to call. The first %s.", best.Name, sorted[1].Name, leaves)
	}
	if ok {
		leaves += fmt.Sprintf(", against %s for %q", s.std(s.variance(sorted[1])), sorted[1].Name)
	}
	return fmt.Sprintf("Layout %q leaves the least uncertainty: its mean variance is %s that of %q. It %s.",
		best.Name, relation(posterior.A, best.Criteria.A, sorted[1].Criteria.A), sorted[1].Name, leaves)
}

// stdSection adds what each layout takes to what it brings.
func (c *Comparison) stdSection() report.Section {
	var before *FieldVariance
	if c.layouts != nil {
		before = priorVariance(c.layouts[0].Problem)
	}
	section := c.Header.stdSection(append([]Score{priorScore(noData, before, c.Layouts[0])}, c.Layouts...)...)
	section.Text += priorKey
	section.Table.Add(append([]string{"measurements", ""}, convert(c.Layouts, func(s Score) string { return grouped(strconv.Itoa(s.Measurements)) })...)...)
	costs := convert(c.layouts, func(l Layout) float64 { return pick(l.Problem.Pool, nil).cost() })
	if len(costs) > 0 && slices.Max(costs) > 0 {
		section.Table.Add(append([]string{"cost", ""}, convert(costs, money)...)...)
	}
	return section
}

func (c *Comparison) notes() []string {
	notes := depthNotes(c.Labels.Length, c.Layouts...)
	for _, l := range c.Layouts {
		if l.MissingDrift > 0 && len(c.Layouts) > 1 {
			notef(&notes, "%q cannot %s: it has too few measurements, or they lie too much alike.", l.Name, findDrift)
		}
	}
	return notes
}

func (c *Comparison) remarks() []string {
	var notes, winners []string
	won := map[string][]string{} // criteria by layout
	for _, criterion := range allCriteria {
		sorted := sortedBy(c.Layouts, criterion)
		if len(sorted) < 2 || !sorted[1].Criteria.Of(criterion).finite() || tied(sorted[0], sorted[1], criterion) {
			continue
		}
		name := sorted[0].Name
		if won[name] == nil {
			winners = append(winners, name)
		}
		won[name] = append(won[name], criterion.String())
	}
	if len(winners) > 0 {
		notef(&notes, "%s%s.", when(len(winners) > 1, "The criteria disagree: "),
			join(winners, "; ", func(name string) string { return fmt.Sprintf("%q is best by %s", name, list(won[name])) }))
	}
	return slices.Concat(notes, c.tieNotes(), c.measure().logarithmNotes())
}

// tieNotes has a sentence for each pair of layouts that some criteria cannot tell apart.
func (c *Comparison) tieNotes() []string {
	var pairs [][2]string
	criteria := map[[2]string][]string{}
	for _, tie := range c.Ties {
		pair := tie.Layouts
		slices.Sort(pair[:])
		if criteria[pair] == nil {
			pairs = append(pairs, pair)
		}
		criteria[pair] = append(criteria[pair], tie.Criterion.String())
	}
	return convert(pairs, func(pair [2]string) string {
		return fmt.Sprintf("%q and %q differ by less than their error in %s.", pair[0], pair[1], list(criteria[pair]))
	})
}

func (c *Comparison) pictures() []report.Picture {
	if c.layouts == nil {
		return nil
	}
	states := convert(c.layouts, func(l Layout) state {
		return state{l.Name + when(l.Score.MissingDrift > 0, " (too few data)"), pick(l.Problem.Pool, nil), l.Score.Variance}
	})
	const (
		each   = "The standard deviation after each layout's measurements."
		before = "The standard deviation without data, as if the mean were known, and after the measurements."
	)
	first := priorState(c.layouts[0].Problem.Prior, selection{})
	if !c.scene.hasMap() {
		return c.scene.uncertaintyPicture("comparison.png", before, append([]state{first}, states...)...)
	}
	var pictures []report.Picture
	if len(states) > 1 {
		pictures = c.scene.uncertaintyPicture("comparison.png", each, states...)
	}
	winner := sortedBy(c.Layouts, posterior.A)[0]
	best := states[max(slices.IndexFunc(c.layouts, func(l Layout) bool { return l.Name == winner.Name }), 0)]
	return slices.Concat(pictures, c.scene.layoutPicture("layout.png", best, winner.InformedDepth), c.scene.uncertaintyPicture("before-after.png", before, first, best))
}

func (c *Comparison) files() []file {
	first, later := criteriaNames[:firstCriteria], criteriaNames[firstCriteria:]
	header := slices.Concat([]string{"name", "measurements"}, first, prefixed("error_", first),
		[]string{"rank", "drift_variance", "mean_variance", "max_variance"}, prefixed("error_", later), later)
	files := []file{csvFile("scores.csv", header, func(add func(...[]table.Cell)) {
		for _, s := range c.Layouts {
			values, errors := s.Criteria.figures(), s.Error.figures()
			add(texts(s.Name), figures(s.Measurements), values[:firstCriteria], errors[:firstCriteria], figures(s.Rank),
				figures(s.DriftVariance, s.FieldVariance.Mean, s.FieldVariance.Max), errors[firstCriteria:], values[firstCriteria:])
		}
	})}
	for _, l := range c.layouts {
		all := pick(l.Problem.Pool, nil)
		sites, _ := all.plan(c.scene.dim(), all.moves())
		files = append(files, c.chosenFiles(c.scene, l.Name, sites, all.sequence())...)
		files = append(files, c.scene.unifiedFile(suffixed("layout.sgt", l.Name), all, nil)...)
		files = append(files, c.scene.varianceFiles("variance-"+safefile.Name(l.Name), l.Score.Variance)...)
	}
	return files
}
