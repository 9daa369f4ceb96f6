package results

import (
	"fmt"
	"slices"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/posterior"
)

func (c *Comparison) page() report.Page {
	if len(c.Layouts) == 0 {
		return report.Page{Kind: "Comparison of layouts", Answer: "No layout was scored."}
	}
	spectra := convert(c.layouts, func(l Layout) spectrum { return spectrum{l.Name, l.Score.Eigenvalues} })
	page := report.Page{
		Kind:   "Comparison of layouts",
		Answer: c.answer(),
		Notes:  c.notes(),
		Sections: []report.Section{
			scoresSection(c.Layouts...),
			{Title: "What is left unknown", Pictures: c.pictures()},
			predictionsSection(c.Layouts...),
			accuracySection(spectra, c.Layouts...),
		},
	}
	for _, l := range c.layouts[:min(len(c.layouts), mostPanels)] {
		sites := sitesTable(c.Model, pick(l.Problem.Pool, nil).sites(c.scene.dim()), suffixed("layout.csv", l.Name))
		page.Sections = append(page.Sections, report.Section{Title: "Layout " + l.Name, Table: sites, HTMLOnly: true})
	}
	return page
}

func (c *Comparison) answer() string {
	sorted := sortedBy(c.Layouts, posterior.A)
	best := sorted[0]
	switch {
	case !best.Criteria.A.finite():
		return "No layout can identify the drift, so the uncertainty stays infinite."
	case len(sorted) == 1:
		return fmt.Sprintf("Layout %q makes %s and leaves %s at %s, a standard deviation of %s.",
			best.Name, count(best.Measurements, "measurement"), named(posterior.A), best.Criteria.A.brief(), best.Criteria.A.root().brief())
	case !sorted[1].Criteria.A.finite():
		return fmt.Sprintf("Only layout %q can identify the drift. It leaves %s at %s.", best.Name, named(posterior.A), best.Criteria.A.brief())
	case tied(best, sorted[1], posterior.A):
		return fmt.Sprintf("Layouts %q and %q are too close to call: each leaves %s at about %s.",
			best.Name, sorted[1].Name, named(posterior.A), best.Criteria.A.brief())
	}
	return fmt.Sprintf("Layout %q leaves the least uncertainty: %s is %s, which is %s that of %q.",
		best.Name, named(posterior.A), best.Criteria.A.brief(), relation(posterior.A, best.Criteria.A, sorted[1].Criteria.A), sorted[1].Name)
}

func (c *Comparison) notes() []string {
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
	notes = append(notes, c.tieNotes()...)
	notes = append(notes, depthNotes(c.Layouts...)...)
	for _, l := range c.Layouts {
		if l.MissingDrift > 0 && len(c.Layouts) > 1 {
			notef(&notes, "%q cannot identify the drift: it misses %s of it.", l.Name, count(l.MissingDrift, "direction"))
		}
	}
	return notes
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
		return state{l.Name + when(l.Score.MissingDrift > 0, " (drift not identified)"), pick(l.Problem.Pool, nil), l.Score.Variance}
	})
	const (
		each   = "The standard deviation after each layout's measurements."
		before = "The standard deviation of the prior, which leaves the drift aside, and after the measurements."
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
		files = append(files, layoutFile(suffixed("layout.csv", l.Name), all.sites(c.scene.dim())))
		files = append(files, c.scene.unifiedFile(suffixed("layout.sgt", l.Name), all, nil)...)
		files = append(files, c.scene.varianceFiles("variance-"+safefile.Name(l.Name), l.Score.Variance)...)
	}
	return files
}
