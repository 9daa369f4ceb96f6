package design

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// leaders is how many of very many candidates get the costly criteria too.
const leaders = 20

// appraiseAdditions is appraiseChecked for the base, which is the first move, and the
// candidates of some rules. Where those are very many point samples and the criterion is
// not costly, it takes time in proportion to their number, and returns a warning.
func (a appraiser) appraiseAdditions(ctx context.Context, r *rules, base []int, moves []surrogate.Move) (_ []appraisal, warnings []string, err error) {
	var pool *sampling.Pool
	if len(moves) > sampling.Many && !a.rebuild && !criteria.Of(a.criterion).Costly && len(moves[1].Add) > 0 {
		if pool, err = a.samples(r); err != nil {
			return nil, nil, err
		}
	}
	if pool == nil || pool.Shares() {
		all, err := a.appraiseChecked(ctx, base, moves)
		return all, nil, err
	}
	added := make([]int, len(moves)-1)
	for k, move := range moves[1:] {
		added[k] = r.rowOf(r.itemOf(move.Add[0]))
	}
	additions, err := pool.Additions(ctx, base, added)
	if err != nil {
		return nil, nil, err
	}
	all := make([]appraisal, len(moves))
	for k, addition := range additions {
		all[k] = a.appraisalOf(addition)
	}
	order := gram.Range(1, len(all))
	slices.SortStableFunc(order, func(i, j int) int { return compareValues(all[i].value, all[j].value) })
	front := append([]int{0}, order[:leaders]...)
	checked, err := a.appraiseChecked(ctx, base, operator.Pick(moves, front))
	if err != nil {
		return nil, nil, err
	}
	off := 0.0
	for k, i := range front {
		if want := checked[k].value; want.MissingDrift == 0 {
			off = max(off, math.Abs(all[i].value.Criterion-want.Criterion)/scale(a.criterion, want.Criterion))
		}
		all[i].criteria.E, all[i].criteria.G = checked[k].criteria.E, checked[k].criteria.G
	}
	warnings = []string{fmt.Sprintf("The candidates are so many that E and G are given only for the best %d. Rank by one of those to get it for all.", leaders)}
	if off > roughAgreement {
		warnings = append(warnings, fmt.Sprintf("Rounding costs the criteria up to %.2g of their value, since the noise is very small beside the signal. "+
			"Set design.scoring to rebuild to rank without it.", off))
	}
	return all, warnings, nil
}

func (a appraiser) appraisalOf(addition sampling.Addition) appraisal {
	found := posterior.Criteria{A: addition.A, C: addition.C, D: addition.D, E: math.NaN(), G: math.NaN()}
	own := appraisal{found, posterior.Value{MissingDrift: addition.MissingDrift, Criterion: found.Of(a.criterion)}, addition.Predictions}
	if inf := math.Inf(1); addition.MissingDrift > 0 {
		own.criteria = posterior.Criteria{A: inf, C: inf, D: inf, E: inf, G: inf}
		own.predictions = slices.Repeat([]float64{inf}, len(own.predictions))
	}
	return own
}
