package operator

import (
	"context"

	"github.com/oed/oed/prior"
)

// Compress returns an operator with much quicker products, whose entries are off by
// about accuracy times those around them. It is nil unless op has one that fits in so
// many bytes. Such an operator has the method
//
//	Compress(ctx context.Context, accuracy, bytes float64) (prior.Operator, error)
func Compress(ctx context.Context, op prior.Operator, accuracy, bytes float64) (prior.Operator, error) {
	if own, ok := op.(interface {
		Compress(context.Context, float64, float64) (prior.Operator, error)
	}); ok {
		return own.Compress(ctx, accuracy, bytes)
	}
	return nil, nil
}
