package results

import (
	"fmt"

	"github.com/oed/oed/posterior"
)

// A Comparison is the result of scoring layouts side by side.
type Comparison struct {
	Header
	Layouts []Score `json:"layouts"`
	// Ties lists the layouts that differ in a criterion by less than their error.
	Ties []Tie `json:"ties"`
	Provenance

	scene   scene
	layouts []Layout
}

// A Tie is two layouts that a criterion cannot tell apart.
type Tie struct {
	Criterion posterior.Criterion `json:"criterion"`
	Layouts   [2]string           `json:"layouts"`
}

// NewComparison makes the result of scoring the layouts, which it keeps in their order.
func NewComparison(s Setting, layouts []Layout) (*Comparison, error) {
	if len(layouts) == 0 {
		return nil, invalid("a comparison needs a layout")
	}
	c := &Comparison{Header: newHeader("compare", s), Provenance: newProvenance(s), scene: scene{s}, layouts: layouts}
	for _, l := range layouts {
		if err := c.scene.checkLayout(l); err != nil {
			return nil, err
		}
		score := newScore(l.Name, l.Score)
		score.InformedDepth = c.scene.informedDepth(l.Problem.Prior, pick(l.Problem.Pool, nil), l.Score.Variance)
		c.Layouts = append(c.Layouts, score)
		for _, w := range l.Score.Warnings {
			c.warn(fmt.Sprintf("layout %s: %s", shownName(l.Name), w))
		}
		if l.Score.MissingDrift > 0 && len(l.Score.Warnings) == 0 {
			c.warn(fmt.Sprintf("layout %s cannot %s (the drift), so its uncertainty is unbounded", shownName(l.Name), findDrift))
		}
	}
	c.Ties = findTies(c.Layouts)
	return c, nil
}

// findTies lists the ties between layouts that are neighbours in the order of a criterion.
func findTies(scores []Score) []Tie {
	ties := []Tie{}
	for _, c := range allCriteria {
		sorted := sortedBy(scores, c)
		for i := 1; i < len(sorted); i++ {
			if tied(sorted[i-1], sorted[i], c) {
				ties = append(ties, Tie{c, [2]string{sorted[i-1].Name, sorted[i].Name}})
			}
		}
	}
	return ties
}
