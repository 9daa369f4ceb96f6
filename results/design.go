package results

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/posterior"
)

// A Design is the result of a search. [design.Result] explains its numbers.
type Design struct {
	Header
	Criterion   posterior.Criterion `json:"criterion"`
	Evaluations int                 `json:"evaluations"`
	Best        Choice              `json:"best"`
	Before      Score               `json:"before"` // of the fixed items alone
	// PriorVariance is that of the field before any measurement, leaving the drift aside.
	PriorVariance  *FieldVariance `json:"prior_variance,omitempty"`
	Baselines      Baselines      `json:"baselines"`
	Arrays         []Array        `json:"arrays,omitempty"` // of a resistivity survey, the best first
	Share          Number         `json:"share"`
	ShareFrom      Number         `json:"share_from"`
	Bound          *Number        `json:"bound"` // that no allowed design can beat; nil if none is known
	Until          *Until         `json:"until,omitempty"`
	Starts         int            `json:"starts"`
	StartsAtBest   int            `json:"starts_at_best"`
	StartsDropped  int            `json:"starts_dropped,omitempty"`
	Enumerated     bool           `json:"enumerated"`
	Proven         bool           `json:"proven"`
	Interrupted    bool           `json:"interrupted"`
	SurrogateError Number         `json:"surrogate_error"`
	Curve          []Step         `json:"curve"`
	Substitutes    []Substitute   `json:"substitutes"`
	Provenance

	scene   scene
	problem design.Problem
	found   *design.Result // nil once read back
}

// A Choice is a chosen layout with its score.
type Choice struct {
	Score
	Cost float64 `json:"cost"` // of the new items and their boreholes
	Sites
	// Quadrupoles are A, B, M and N of each new reading of a resistivity survey, in the order of measuring.
	Quadrupoles [][4]int   `json:"quadrupoles,omitzero"`
	Boreholes   []Borehole `json:"boreholes,omitempty"` // those to drill: they hold no fixed site
	Tests       []Test     `json:"tests,omitzero"`      // where receivers move
	Losses      []Loss     `json:"losses,omitempty"`    // under each setting, of a design made across them
}

// A Borehole is a cost that is paid once for all of its sites.
type Borehole struct {
	Name      string  `json:"name"`
	SetupCost float64 `json:"setup_cost"`
}

// Baselines are the layouts that a design is measured against. One is nil if the
// search was interrupted before it, or if no such layout meets the constraints.
type Baselines struct {
	Even   *Baseline `json:"even"`
	Random *Baseline `json:"random"`
	All    *Baseline `json:"all"`
}

// A Baseline is the score of a layout that takes no search.
type Baseline struct {
	Criteria     Criteria `json:"criteria"`
	Measurements int      `json:"measurements"`
	Cost         float64  `json:"cost"`
	Gain         Number   `json:"gain"` // its criterion less the design's
}

// A Step is a point on the curve of the criterion against count and cost.
type Step struct {
	Added  []string `json:"added"`
	Count  int      `json:"count"`
	Cost   float64  `json:"cost"`
	Value  Number   `json:"value"`
	Beyond bool     `json:"beyond"` // past the design's counts or budget
}

// A Substitute is the best replacement for a chosen item that turns out to be blocked.
type Substitute struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
	By   *Site  `json:"by"`   // nil if the constraints allow none
	Loss Number `json:"loss"` // the rise of the criterion; if By is nil, on losing the item outright
}

// NewDesign makes the result of a search of p, which may have been interrupted.
func NewDesign(s Setting, p design.Problem, r *design.Result) (*Design, error) {
	if r == nil {
		return nil, invalid("the search has no result")
	}
	sc := scene{s}
	if err := (selection{p.Pool, namedItems(r)}).check(); err != nil {
		return nil, err
	}
	p.Pool.Meter = turned(p.Pool, r.Best)
	if err := sc.checkFields(p.Prior, r.Best.Score.Variance, r.Before.Variance); err != nil {
		return nil, err
	}
	best := measuring(p.Pool, r.Best.Items, r.Best.Measurements)
	sites, tests := best.plan(sc.dim(), r.Best.Measurements != nil)
	d := &Design{
		Header:         newHeader("design", s),
		Criterion:      r.Criterion,
		Evaluations:    r.Evaluations,
		Best:           Choice{Score: newScore("best", r.Best.Score), Cost: r.Best.Cost, Sites: sites, Boreholes: best.newBoreholes(), Tests: tests},
		Before:         newScore("before", r.Before),
		PriorVariance:  priorVariance(p),
		Share:          Number(r.Share),
		ShareFrom:      Number(r.ShareFrom),
		Bound:          (*Number)(r.Bound),
		Starts:         r.Starts,
		StartsAtBest:   r.StartsAtBest,
		StartsDropped:  r.StartsDropped,
		Enumerated:     r.Enumerated,
		Proven:         r.Proven,
		Interrupted:    r.Interrupted,
		SurrogateError: Number(r.SurrogateError),
		Curve:          newCurve(p.Pool, r.Curve),
		Substitutes:    newSubstitutes(p.Pool, r.Substitutes, sc.dim()),
		Provenance:     newProvenance(s),
		scene:          sc,
		problem:        p,
		found:          r,
	}
	d.Baselines = Baselines{d.newBaseline(r.Even), d.newBaseline(r.Random), d.newBaseline(r.All)}
	d.Best.InformedDepth = sc.informedDepth(p.Prior, best, r.Best.Score.Variance)
	d.Best.takeReadings(d.sequence())
	d.addArrays(r.Arrays)
	d.addBrief(s, r)
	d.warn(r.Warnings...)
	d.warn(r.Best.Score.Warnings...)
	return d, nil
}

// namedItems lists every index of an item that r holds.
func namedItems(r *design.Result) []int {
	items := append([]int{}, r.Best.Items...)
	for _, b := range []*design.Baseline{r.Even, r.Random, r.All} {
		if b != nil {
			items = append(items, b.Items...)
		}
	}
	for _, step := range r.Curve {
		items = append(items, step.Added...)
	}
	for _, s := range r.Substitutes {
		items = append(items, s.Item, max(s.By, 0))
	}
	return items
}

// value is the criterion of the best design.
func (d *Design) value() Number { return d.Best.Criteria.Of(d.Criterion) }

func (d *Design) newBaseline(b *design.Baseline) *Baseline {
	if b == nil {
		return nil
	}
	criteria, measurements := newCriteria(b.Criteria), len(b.Measurements)
	if b.Measurements == nil {
		measurements = len(measuring(d.problem.Pool, b.Items, b.Measurements).rows())
	}
	return &Baseline{
		Criteria:     criteria,
		Measurements: measurements,
		Cost:         b.Cost,
		Gain:         criteria.Of(d.Criterion) - d.value(),
	}
}

func newCurve(pool design.Pool, steps []design.Step) []Step {
	curve := make([]Step, len(steps))
	for i, s := range steps {
		curve[i] = Step{Added: []string{}, Count: s.Count, Cost: s.Cost, Value: Number(s.Value), Beyond: s.Beyond}
		for _, item := range s.Added {
			curve[i].Added = append(curve[i].Added, pool.Items[item].Name)
		}
	}
	return curve
}

func newSubstitutes(pool design.Pool, found []design.Substitute, dim int) []Substitute {
	out := make([]Substitute, len(found))
	for i, s := range found {
		item := pool.Items[s.Item]
		out[i] = Substitute{Name: item.Name, Kind: item.Kind.String(), Loss: Number(s.Loss)}
		if s.By >= 0 {
			out[i].By = new(newSite(pool.Items[s.By], dim))
		}
	}
	return out
}
