package sparse

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

const (
	// EntryBytes is about the memory that a CSR takes for each entry.
	EntryBytes = 13

	minBandWidth   = 4096 // at 16 vectors, half a megabyte of the block
	entriesPerBand = 16   // with fewer in the average row, the cuts cost more than they save
	buildChunk     = 64   // rows that one task fills
)

// A Filler writes the entries of one row to the start of index and value, and
// returns their number. They may come in any order, and those that repeat add.
type Filler func(row int, index []int32, value []float64) int

// Build returns the matrix whose row i has at most room[i] entries, which fill
// supplies. Rows are filled in parallel. The only error is that of ctx.
func Build(ctx context.Context, cols int, room []int, fill Filler) (*CSR, error) {
	start := offsets(room)
	a := allocate(len(room), cols, start[len(room)])
	err := par.For(ctx, (a.rows+buildChunk-1)/buildChunk, func(chunk int) error {
		for i := chunk * buildChunk; i < min(a.rows, (chunk+1)*buildChunk); i++ {
			lo, hi := start[i], start[i+1]
			a.finishRow(i, lo, lo+fill(i, a.index[lo:hi:hi], a.value[lo:hi:hi]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return a, nil
}

// FromTriplets returns the matrix with v[k] at (i[k], j[k]). Repeats add.
func FromTriplets(rows, cols int, i, j []int32, v []float64) *CSR {
	count := make([]int, rows)
	for _, row := range i {
		count[row]++
	}
	return scatter(cols, count, func(put func(row, col int32, v float64)) {
		for k, row := range i {
			put(row, j[k], v[k])
		}
	})
}

// scatter builds a matrix from entries in any order, count[i] of them in row i.
func scatter(cols int, count []int, entries func(put func(row, col int32, v float64))) *CSR {
	start := offsets(count)
	a := allocate(len(count), cols, start[len(count)])
	next := slices.Clone(start)
	entries(func(row, col int32, v float64) {
		a.index[next[row]], a.value[next[row]] = col, v
		next[row]++
	})
	par.Chunks(a.rows, buildChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			a.finishRow(i, start[i], start[i+1])
		}
	})
	return a
}

// offsets returns the running sums of sizes, from 0 to their total.
func offsets(sizes []int) []int {
	start := make([]int, len(sizes)+1)
	for i, size := range sizes {
		start[i+1] = start[i] + size
	}
	return start
}

func allocate(rows, cols, entries int) *CSR {
	bands := max(1, min(cols/minBandWidth, entries/max(rows, 1)/entriesPerBand))
	return &CSR{
		rows: rows, cols: cols, bands: bands, bandWidth: (cols + bands - 1) / bands,
		cuts:  pages.Make[int](rows * (bands + 1)),
		index: pages.Make[int32](entries),
		value: pages.Make[float64](entries),
	}
}

// finishRow puts entries [lo, hi) in order and records them as row i. The kernels
// do not check columns, so this does.
func (a *CSR) finishRow(i, lo, hi int) {
	index := a.index[lo : lo+tidy(a.index[lo:hi], a.value[lo:hi])]
	if n := len(index); n > 0 && (index[0] < 0 || int(index[n-1]) >= a.cols) {
		panic(fmt.Sprintf("sparse: row %d spans columns %d to %d of %d", i, index[0], index[n-1], a.cols))
	}
	cuts, k := a.cutsOf(i, i+1), 0
	for band := range cuts {
		for k < len(index) && int(index[k]) < band*a.bandWidth {
			k++
		}
		cuts[band] = lo + k
	}
}

// tidy sorts entries by column, adds up repeats, and returns how many are left.
func tidy(index []int32, value []float64) int {
	if !slices.IsSorted(index) {
		sort.Stable(byColumn{index, value})
	}
	n := 0
	for k, col := range index {
		if n > 0 && index[n-1] == col {
			value[n-1] += value[k]
			continue
		}
		index[n], value[n] = col, value[k]
		n++
	}
	return n
}

type byColumn struct {
	index []int32
	value []float64
}

func (e byColumn) Len() int           { return len(e.index) }
func (e byColumn) Less(i, j int) bool { return e.index[i] < e.index[j] }
func (e byColumn) Swap(i, j int) {
	e.index[i], e.index[j] = e.index[j], e.index[i]
	e.value[i], e.value[j] = e.value[j], e.value[i]
}
