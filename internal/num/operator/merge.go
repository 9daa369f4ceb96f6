package operator

import (
	"context"

	"github.com/oed/oed/prior"
)

// Merge returns the operator whose column k is the sum of the columns j of op with
// owners[j] = k. It is nil unless op can form that quickly, within so many bytes. Such
// an operator has the method
//
//	Merge(ctx context.Context, owners []int32, cols int, bytes float64) (prior.Operator, error)
func Merge(ctx context.Context, op prior.Operator, owners []int32, cols int, bytes float64) (prior.Operator, error) {
	if own, ok := op.(interface {
		Merge(context.Context, []int32, int, float64) (prior.Operator, error)
	}); ok {
		return own.Merge(ctx, owners, cols, bytes)
	}
	return nil, nil
}
