package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

const (
	// rowsPerChunk is how many rows beyond the base one surrogate takes on.
	rowsPerChunk = 2000
	// maxChunkRows keeps those surrogates small enough to be exact.
	maxChunkRows = 8000
)

// chunkRows is rowsPerChunk, or less where memory is short.
func (p Problem) chunkRows() int { return max(1, min(rowsPerChunk, p.exactRows()/2)) }

// An appraiser gives all criteria of moves from a base, exactly or by the
// engine. It builds surrogates over just the rows that it needs, a chunk at a time.
type appraiser struct {
	Problem
	criterion posterior.Criterion
	rebuild   bool
	brief     bool // only that criterion is wanted
}

// An appraisal has the criteria, and a value that orders infinite ones too.
type appraisal struct {
	criteria    posterior.Criteria
	value       posterior.Value
	predictions []float64 // their variances
}

// appraiseChecked is appraise, but lets the engine check the best of the moves, and
// redo them all if it disagrees. The surrogate squares the spectrum, so it loses
// digits where the noise is very low.
func (a appraiser) appraiseChecked(ctx context.Context, base []int, moves []surrogate.Move) ([]appraisal, error) {
	all, err := a.appraise(ctx, base, moves)
	if err != nil || a.rebuild {
		return all, err
	}
	best := slices.MinFunc(gram.Range(0, len(all)), func(i, j int) int { return compareValues(all[i].value, all[j].value) })
	score, err := a.score(progress.With(ctx, nil), moved(base, moves[best]))
	if err != nil {
		return nil, err
	}
	tolerance := agreement
	if len(moves) > rowsPerChunk {
		tolerance = roughAgreement // so many would take very long to redo
	}
	for _, c := range criteria.All[posterior.Criterion]() {
		want := score.Criteria.Of(c)
		if got := all[best].criteria.Of(c); got != want && !(math.Abs(got-want) <= tolerance*scale(c, want)+2*score.Error.Of(c)) {
			a.rebuild = true
			return a.appraise(ctx, base, moves)
		}
	}
	return all, nil
}

func (a appraiser) appraise(ctx context.Context, base []int, moves []surrogate.Move) ([]appraisal, error) {
	ctx, step := progress.Start(ctx, "ranking", len(moves))
	var all []appraisal
	for len(moves) > 0 {
		n, rows := a.chunk(base, moves)
		part, err := a.bySurrogate(ctx, rows, base, moves[:n])
		if err != nil {
			return nil, err
		}
		for k, move := range moves[:n] {
			if len(part) == k {
				one, err := a.byEngine(ctx, moved(base, move))
				if err != nil {
					return nil, err
				}
				part = append(part, one)
			}
			step()
		}
		all, moves = append(all, part...), moves[n:]
	}
	return all, nil
}

// chunk returns how many of the moves to take together, and their rows with those
// of the base, ascending.
func (a appraiser) chunk(base []int, moves []surrogate.Move) (n int, rows []int) {
	added, most := map[int]bool{}, a.chunkRows()
	for ; n < len(moves) && (len(added) == 0 || len(added)+len(moves[n].Add) <= most); n++ {
		for _, row := range moves[n].Add {
			added[row] = true
		}
	}
	rows = slices.Clone(base)
	for row := range added {
		rows = append(rows, row)
	}
	slices.Sort(rows)
	return n, rows
}

// bySurrogate returns nothing where a surrogate is not wanted or would not be exact.
func (a appraiser) bySurrogate(ctx context.Context, rows, base []int, moves []surrogate.Move) ([]appraisal, error) {
	if a.rebuild || len(rows) == 0 || len(rows) > min(maxChunkRows, a.exactRows()) {
		return nil, nil
	}
	models, err := newSurrogates(ctx, a.Problem, rows, 0)
	if err != nil || !models.exact() {
		return nil, err
	}
	base, moves = positions(base, rows), slices.Clone(moves)
	for n, move := range moves {
		moves[n] = surrogate.Move{Drop: positions(move.Drop, rows), Add: positions(move.Add, rows)}
	}
	wanted := criteria.All[posterior.Criterion]()
	if a.brief {
		wanted = []posterior.Criterion{a.criterion}
	}
	found, err := models.criteria(ctx, base, moves, wanted...)
	if err != nil {
		return nil, err
	}
	predictions := make([][]float64, len(moves))
	if !a.brief && len(a.Goal.Predictions) > 0 {
		predictions = models.predictions(base, moves)
	}
	var unidentified scorer
	part := make([]appraisal, len(moves))
	for n, c := range found {
		part[n] = appraisal{c, posterior.Value{Criterion: c.Of(a.criterion)}, predictions[n]}
		if !math.IsInf(part[n].value.Criterion, 1) {
			continue
		}
		if unidentified == nil {
			if unidentified, err = models.scorer(ctx, a.criterion, base); err != nil {
				return nil, err
			}
		}
		part[n].value = unidentified.Score(base, moves[n:n+1])[0]
	}
	return part, ctx.Err()
}

func (a appraiser) byEngine(ctx context.Context, rows []int) (appraisal, error) {
	score, err := a.score(ctx, rows)
	if err != nil {
		return appraisal{}, err
	}
	return a.complete(ctx, rows, score)
}

// complete turns the engine's score of some rows into their appraisal.
func (a appraiser) complete(ctx context.Context, rows []int, score posterior.Score) (_ appraisal, err error) {
	value := posterior.Value{Criterion: score.Criteria.Of(a.criterion)}
	if score.MissingDrift > 0 {
		value, err = a.value(ctx, rows, a.criterion)
	}
	var variances []float64
	for _, p := range score.Predictions {
		variances = append(variances, p.Variance)
	}
	return appraisal{score.Criteria, value, variances}, err
}

// positions returns where each of some rows stands among all, which ascend.
func positions(some, all []int) []int {
	at := make([]int, len(some))
	for n, row := range some {
		at[n], _ = slices.BinarySearch(all, row)
	}
	return at
}
