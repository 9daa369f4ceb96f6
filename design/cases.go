package design

import (
	"context"
	"runtime"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/posterior"
)

// A weightedCase is one way that things may be: a prior, a Jacobian and a noise.
// A layout's criteria are the weighted sum of those under each case.
type weightedCase struct {
	posterior.Problem
	weight float64
}

// cases returns the cases of the given rows, which ascend. Their weights sum to 1.
func (p Problem) cases(rows []int) []weightedCase {
	if len(rows) == 0 {
		return []weightedCase{{posterior.Problem{Prior: p.Prior}, 1}}
	}
	noiseStd := operator.Pick(p.Pool.NoiseStd, rows)
	cases := make([]weightedCase, len(p.Pool.Jacobians))
	for k, jacobian := range p.Pool.Jacobians {
		if len(rows) < len(p.Pool.Needs) {
			jacobian = operator.Rows(jacobian, rows)
		}
		cases[k] = weightedCase{posterior.Problem{Prior: p.Prior, Jacobian: jacobian, NoiseStd: noiseStd}, 1 / float64(len(cases))}
	}
	return cases
}

// caseCount is the number of its cases.
func (p Problem) caseCount() int { return max(1, len(p.Pool.Jacobians)) }

// exactRows is the most rows whose surrogates fit in memory whole, under all cases.
func (p Problem) exactRows() int { return gram.WholeRows(p.sharers()) }

// sharers is the number of cases that share the memory limit.
func (p Problem) sharers() int { return max(p.caseCount(), p.sharing) }

// sideBySide is par.Do for tasks that run the engine. They take turns unless memory
// allows a batch of vectors for each core.
func (p Problem) sideBySide(n int, task func(k int)) {
	workers := n
	if gram.InFlight(p.Prior.Covariance.Len()) < min(n, runtime.GOMAXPROCS(0)) {
		workers = 1
	}
	_ = par.Limited(context.Background(), n, workers, func(k int) error { task(k); return nil }) // nothing fails
}

// A weighted is what belongs to one case, with that case's weight.
type weighted[T any] struct {
	of     T
	weight float64
}

// solve asks one question of the posterior under each case.
func solve[T any](ctx context.Context, p Problem, rows []int, ask func(*posterior.Posterior) (T, error)) ([]weighted[T], error) {
	var answers []weighted[T]
	for _, c := range p.cases(rows) {
		post, err := posterior.New(ctx, c.Problem, p.Goal, p.Engine)
		if err != nil {
			return nil, err
		}
		answer, err := ask(post)
		if err != nil {
			return nil, err
		}
		answers = append(answers, weighted[T]{answer, c.weight})
	}
	return answers, nil
}
