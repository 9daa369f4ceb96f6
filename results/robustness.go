package results

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
)

// A Trial is the design of one run, scored under the assumptions of another.
type Trial struct {
	Design, Under string  // IDs of runs
	Value         float64 // the criterion of Under; +Inf if the drift is unidentified
}

// Robustness compares the designs of runs that were scored under each other's assumptions.
type Robustness struct {
	Best    string   `json:"best"`    // the run whose design has the least worst-case loss
	Designs []Regret `json:"designs"` // from that one to the least robust
}

// A Regret says how a run's design does where other assumptions hold.
//
// A loss is the design's criterion over the least of any design under those
// assumptions, less 1. For D, which is a logarithm, it is exp(ΔD/n) − 1 with n
// measurements: the rise of a geometric mean variance.
type Regret struct {
	ID         string `json:"id"`
	WorstLoss  Number `json:"worst_loss"`
	WorstUnder string `json:"worst_under"`
	MeanLoss   Number `json:"mean_loss"`
}

func newRobustness(runs []Run, trials []Trial) ([]Robustness, error) {
	designs := map[string]*Design{}
	for _, run := range runs {
		if d, ok := run.Result.(*Design); ok {
			designs[run.ID] = d
		}
	}
	least := map[string]float64{}  // by assumptions
	others := map[string][]Trial{} // by design
	for _, t := range trials {
		if designs[t.Design] == nil || designs[t.Under] == nil {
			return nil, invalid("the trial of run %s under run %s needs a design from both", t.Design, t.Under)
		}
		if _, seen := least[t.Under]; !seen {
			least[t.Under] = float64(designs[t.Under].value())
		}
		if t.Design != t.Under {
			least[t.Under] = min(least[t.Under], t.Value)
			others[t.Design] = append(others[t.Design], t)
		}
	}
	loss := func(t Trial) Number {
		under := designs[t.Under]
		best, tried := least[t.Under]
		switch {
		case !tried || t.Value <= best:
			return 0
		case criteria.Of(under.Criterion).Logarithmic:
			return Number(math.Expm1((t.Value - best) / float64(max(under.Best.Measurements, 1))))
		}
		return Number(t.Value/best - 1)
	}
	out := []Robustness{}
	for _, group := range linkedRuns(runs, others) {
		var r Robustness
		for _, id := range group {
			own := Trial{id, id, float64(designs[id].value())}
			r.Designs = append(r.Designs, newRegret(append([]Trial{own}, others[id]...), loss))
		}
		slices.SortStableFunc(r.Designs, func(a, b Regret) int {
			return cmp.Or(cmp.Compare(a.WorstLoss, b.WorstLoss), cmp.Compare(a.MeanLoss, b.MeanLoss))
		})
		r.Best = r.Designs[0].ID
		out = append(out, r)
	}
	return out, nil
}

// newRegret sums up the trials of one design.
func newRegret(trials []Trial, loss func(Trial) Number) Regret {
	r := Regret{ID: trials[0].Design, WorstUnder: trials[0].Under}
	for _, t := range trials {
		l := loss(t)
		if l > r.WorstLoss {
			r.WorstLoss, r.WorstUnder = l, t.Under
		}
		r.MeanLoss += l / Number(len(trials))
	}
	return r
}

// linkedRuns groups the runs whose designs have trials: a run with those it was tried under.
func linkedRuns(runs []Run, trials map[string][]Trial) [][]string {
	var groups [][]string
	placed := map[string]bool{}
	for _, run := range runs {
		var group []string
		place := func(id string) {
			if !placed[id] && len(trials[id]) > 0 {
				placed[id] = true
				group = append(group, id)
			}
		}
		place(run.ID)
		for visited := 0; visited != len(group); visited++ { // the group grows meanwhile
			for _, t := range trials[group[visited]] {
				place(t.Under)
			}
		}
		if len(group) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}
