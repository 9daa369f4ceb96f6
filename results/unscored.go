package results

import (
	"fmt"

	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

// unscored reports whether an interruption left no time for the score.
func (s Score) unscored() bool { return s.MissingDrift == 0 && !s.Criteria.A.finite() }

// pageOf returns the page of a result, which is short if that has no score.
func pageOf(r Result) report.Page {
	if d, ok := r.(*Design); ok && d.Interrupted && d.Best.unscored() {
		return d.unscoredPage()
	}
	if v, ok := r.(*Inversion); ok && v.Score.unscored() {
		return v.unscoredPage()
	}
	return r.page()
}

func (d *Design) unscoredPage() report.Page {
	page := report.Page{
		Kind: "Survey design",
		Answer: fmt.Sprintf("The search was interrupted. The design so far has %s, and meets the constraints. "+
			"There was no time to score it: give its layout.csv to oed compare.", d.Best.describe(d.Model, func(Site) bool { return true })),
		Sections: []report.Section{{Title: "The design", Table: d.sitesTable(d.Best.Sites, "layout.csv"), Front: true}},
	}
	if plan := d.planSection(); d.Best.Tests != nil {
		plan.Text = "" // the tests are in no order
		page.Sections = append(page.Sections, plan)
	}
	if d.found != nil {
		page.Sections[0].Pictures = d.scene.mapPicture("layout.png", "The layout.", func() plots.Map {
			return d.scene.stdMap(state{sites: d.chosen()})
		})
	}
	return page
}

func (v *Inversion) unscoredPage() report.Page {
	return report.Page{
		Kind: "Estimate from the data",
		Answer: fmt.Sprintf("The inversion was interrupted after %s, with no time to work out the standard deviation. The estimate runs from %s.",
			count(v.Iterations, "step"), v.measure().between(v.Field.Min, v.Field.Max)),
		Notes: v.notes(), Remarks: v.remarks(),
		Sections: []report.Section{
			{Title: "The estimate", Pictures: v.estimatePictures(), Front: true},
			{Title: "The fit to the data", Pictures: v.misfitPicture()},
		},
	}
}
