package sparse

import (
	"context"

	"github.com/oed/oed/prior"
)

// Merge adds up the columns that have one owner, for operator.Merge.
func (a *CSR) Merge(ctx context.Context, owners []int32, cols int, bytes float64) (prior.Operator, error) {
	room, entries := make([]int, a.rows), 0.0
	for i := range room {
		index, _ := a.Row(i)
		for k, col := range index {
			if k == 0 || owners[col] != owners[index[k-1]] {
				room[i]++
			}
		}
		entries += float64(room[i])
	}
	if entries*EntryBytes > bytes {
		return nil, nil
	}
	merged, err := Build(ctx, cols, room, func(row int, to []int32, sums []float64) (n int) {
		index, value := a.Row(row)
		for k, col := range index {
			if n == 0 || to[n-1] != owners[col] {
				to[n], sums[n] = owners[col], 0
				n++
			}
			sums[n-1] += value[k]
		}
		return n
	})
	if err != nil {
		return nil, err
	}
	return merged, nil
}
