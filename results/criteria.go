package results

import (
	"encoding/json"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/posterior"
)

// Criteria holds the criteria, or their errors.
type Criteria struct {
	A Number `json:"A"`
	C Number `json:"C"`
	D Number `json:"D"`
	E Number `json:"E"`
	G Number `json:"G"` // NaN where it was not computed
}

var (
	allCriteria   = criteria.All[posterior.Criterion]()
	criteriaNames = criteria.Letters()
)

// firstCriteria counts those whose columns stand amid others in a file. Later ones
// come at its end, so that no column moves.
const firstCriteria = 4

func newCriteria(c posterior.Criteria) Criteria {
	return Criteria{Number(c.A), Number(c.C), Number(c.D), Number(c.E), Number(c.G)}
}

// Of returns one of them.
func (c Criteria) Of(which posterior.Criterion) Number {
	return Number(posterior.Criteria{A: float64(c.A), C: float64(c.C), D: float64(c.D), E: float64(c.E), G: float64(c.G)}.Of(which))
}

// UnmarshalJSON reads a G that is missing, or null beside a finite A, as not computed.
func (c *Criteria) UnmarshalJSON(data []byte) error {
	type plain Criteria
	c.G = undefined()
	err := json.Unmarshal(data, (*plain)(c))
	if !c.G.finite() {
		if c.G = c.A; c.A.finite() {
			c.G = undefined()
		}
	}
	return err
}

func (c Criteria) figures() []table.Cell { return figures(convert(allCriteria, c.Of)...) }

// restoreG gives G to the scores of a stored result that lacks it.
func restoreG(r Result) {
	var scores []*Score
	switch r := r.(type) {
	case *Design:
		scores = []*Score{&r.Best.Score, &r.Before}
	case *Ranking:
		scores = []*Score{&r.Base}
	case *Inversion:
		scores = []*Score{&r.Score}
	case *Comparison:
		for i := range r.Layouts {
			scores = append(scores, &r.Layouts[i])
		}
	}
	for _, s := range scores {
		if !s.Criteria.G.finite() {
			s.Criteria.G = s.FieldVariance.Max
		}
	}
}

func prefixed(prefix string, names []string) []string {
	return convert(names, func(name string) string { return prefix + name })
}
