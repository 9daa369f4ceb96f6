package results

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/posterior"
)

// A Ranking is the result of ordering what could be added to a base, or lost from it.
type Ranking struct {
	Header
	Criterion  posterior.Criterion `json:"criterion"`
	Remove     bool                `json:"remove"` // the candidates are losses from the base
	Base       Score               `json:"base"`
	Candidates []Candidate         `json:"candidates"` // the most valuable first
	Provenance

	scene     scene
	base      selection
	baseScore posterior.Score
}

// A Candidate is a row of a Ranking. [design.Candidate] explains its numbers.
type Candidate struct {
	Name         string    `json:"name"`
	Kind         string    `json:"kind"` // "source", "receiver", "experiment" or "layout"
	At           []float64 `json:"at,omitempty"`
	Cost         float64   `json:"cost"`
	Measurements int       `json:"measurements"`
	Criteria     Criteria  `json:"criteria"`
	Gain         Number    `json:"gain"`
	GainPerCost  Number    `json:"gain_per_cost"`
	Predictions  []Worth   `json:"predictions,omitempty"`
}

// NewRanking makes the result of [design.Rank] on p.
func NewRanking(s Setting, p design.Problem, r *design.Ranking) (*Ranking, error) {
	out, err := newRanking(s, p, pick(p.Pool, isFixed), len(p.Pool.Items), r)
	if err != nil {
		return nil, err
	}
	for i, c := range r.Candidates {
		item, row := p.Pool.Items[c.Index], &out.Candidates[i]
		row.Name, row.Kind, row.At = item.Name, item.Kind.String(), newSite(item, out.scene.dim()).At
	}
	return out, nil
}

// NewLayoutRanking makes the result of [design.RankLayouts], given the names of its campaigns.
func NewLayoutRanking(s Setting, base design.Problem, names []string, r *design.Ranking) (*Ranking, error) {
	out, err := newRanking(s, base, pick(base.Pool, nil), len(names), r)
	if err != nil {
		return nil, err
	}
	for i, c := range r.Candidates {
		out.Candidates[i].Name, out.Candidates[i].Kind = names[c.Index], "layout"
	}
	return out, nil
}

// newRanking fills in all but who the candidates are, of which there are count to choose from.
func newRanking(s Setting, p design.Problem, base selection, count int, r *design.Ranking) (*Ranking, error) {
	if r == nil {
		return nil, invalid("there is no ranking")
	}
	out := &Ranking{
		Header:     newHeader("rank", s),
		Criterion:  r.Criterion,
		Remove:     r.Remove,
		Base:       newScore("base", r.Base),
		Candidates: make([]Candidate, len(r.Candidates)),
		Provenance: newProvenance(s),
		scene:      scene{s},
		base:       base,
		baseScore:  r.Base,
	}
	if err := out.scene.checkLayout(Layout{Problem: p, Score: r.Base}); err != nil {
		return nil, err
	}
	for i, c := range r.Candidates {
		if c.Index < 0 || c.Index >= count {
			return nil, invalid("there is no candidate %d among %d", c.Index, count)
		}
		out.Candidates[i] = Candidate{
			Cost:         c.Cost,
			Measurements: c.Measurements,
			Criteria:     newCriteria(c.Criteria),
			Gain:         Number(c.Gain),
			GainPerCost:  Number(c.GainPerCost),
		}
	}
	out.warn(r.Warnings...)
	if err := out.addWorth(r.Predictions); err != nil {
		return nil, err
	}
	return out, nil
}
