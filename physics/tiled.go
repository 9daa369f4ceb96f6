package physics

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

const (
	// leastTiled is the fewest pairs with which tiles may pay.
	leastTiled = 256
	// finestTiles is the accuracy that rounding leaves to the shapes and their products.
	finestTiles = 3e-7
	// tileGain is how many times fewer their products must be than the pairs.
	tileGain = 3
	// One tile in so many is made first, to tell whether they pay.
	tileSample = 13
)

// tiled is a [sensitivity] that is stored by tiles. The time of its products hardly grows
// with the number of pairs.
type tiled struct {
	*tiling
	members []member // by row
	rates   []float64
}

type tiling struct {
	cells, leads, partners int
	tiles                  []tile
	mixers                 pages.Shelf[mixer]
}

// Compress is for operator.Compress.
func (s *sensitivity) Compress(ctx context.Context, accuracy, bytes float64) (prior.Operator, error) {
	f := s.flow
	leads, partners, members := product(s.pairs, f.drawdown.count())
	if len(s.pairs) < leastTiled || accuracy < finestTiles || len(leads)*len(partners) > 4*len(s.pairs) {
		return nil, nil
	}
	boxes := f.boxes()
	t := &tiling{cells: f.len(), leads: len(leads), partners: len(partners), tiles: make([]tile, len(boxes))}
	var tilers pages.Shelf[tiler]
	makeEvery := func(step int) error {
		return par.For(ctx, (len(boxes)+step-1)/step, func(k int) (err error) {
			w := tilers.Get()
			defer tilers.Put(w)
			if w.flow, w.accuracy = f, accuracy; t.tiles[k*step].cells == nil {
				t.tiles[k*step], err = w.tile(boxes[k*step], leads, partners)
			}
			return err
		})
	}
	if err := makeEvery(tileSample); err != nil {
		return nil, err
	}
	if products, stored := t.size(); tileGain*products > float64(len(s.pairs)) || stored*float64(f.len()) > bytes {
		return nil, nil
	}
	if err := makeEvery(1); err != nil {
		return nil, err
	}
	return &tiled{t, members, s.rates}, nil
}

// size returns the multiplications for a cell and a vector, and the bytes stored for a
// cell, in the mean over the tiles made so far.
func (t *tiling) size() (products, stored float64) {
	cells := 0.0
	for _, one := range t.tiles {
		if one.cells != nil {
			products += float64(one.products()*(len(one.cells)+t.partners) + one.leads.Cols*t.leads*t.partners)
			stored += float64(4*len(one.entries) + 8*(len(one.cells)+len(one.leads.Data)+len(one.partners.Data)))
			cells += float64(len(one.cells))
		}
	}
	return products / cells, stored / cells
}

// product numbers the sites at the two ends of the pairs. Those at the end with fewer lead.
func product(pairs [][2]int, sites int) (leads, partners []int, members []member) {
	end, members := leadingEnd(pairs, sites), make([]member, len(pairs))
	for lead, rows := range rowsBySite(pairs, end, sites) {
		for _, row := range rows {
			members[row].row, members[row].lead = row, int32(len(leads))
		}
		if len(rows) > 0 {
			leads = append(leads, lead)
		}
	}
	for partner, rows := range rowsBySite(pairs, 1-end, sites) {
		for _, row := range rows {
			members[row].partner = int32(len(partners))
		}
		if len(rows) > 0 {
			partners = append(partners, partner)
		}
	}
	return leads, partners, members
}

func (t *tiled) Dims() (rows, cols int) { return len(t.members), t.cells }

// Rows keeps the tiles, so that every selection has the same entries.
func (t *tiled) Rows(rows []int) prior.Operator {
	return &tiled{t.tiling, operator.Pick(t.members, rows), operator.Pick(t.rates, rows)}
}

// table returns zeros, for a [mixer].
func (t *tiling) table(width int) dense.Matrix { return dense.New(t.leads, t.partners*width) }

// entries views the run of vectors of a row of the Jacobian in a table.
func (t *tiled) entries(table dense.Matrix, row int) []float64 {
	m, width := t.members[row], table.Cols/t.partners
	return table.Row(int(m.lead))[int(m.partner)*width:][:width]
}

// eachGroup runs body in parallel on at most maxSlabs runs of tiles.
func (t *tiling) eachGroup(body func(group int, tiles []tile, w *mixer)) {
	size := len(t.tiles)/maxSlabs + 1
	par.Chunks(len(t.tiles), size, func(lo, hi int) {
		w := t.mixers.Get()
		defer t.mixers.Put(w)
		body(lo/size, t.tiles[lo:hi], w)
	})
}

func (t *tiled) Apply(dst, x *mat.Dense) {
	data, field := operator.Blocks(t, dst, x)
	var tables [maxSlabs]dense.Matrix
	t.eachGroup(func(group int, tiles []tile, w *mixer) {
		tables[group] = t.table(data.Cols)
		for i := range tiles {
			w.resize(&tiles[i], data.Cols)
			w.vectors.Gather(field, tiles[i].cells)
			w.measure(tables[group], &tiles[i])
		}
	})
	for _, table := range tables[1:] {
		if table.Rows > 0 {
			tables[0].AddScaled(1, table)
		}
	}
	for row := range data.Rows {
		floats.ScaleTo(data.Row(row), -t.rates[row], t.entries(tables[0], row))
	}
}

func (t *tiled) ApplyTranspose(dst, y *mat.Dense) {
	data, field := operator.Blocks(t, y, dst)
	table := t.table(data.Cols)
	for row, rate := range t.rates {
		dense.Axpy(t.entries(table, row), -rate, data.Row(row))
	}
	t.eachGroup(func(_ int, tiles []tile, w *mixer) {
		for i := range tiles {
			w.resize(&tiles[i], data.Cols)
			w.spread(table, &tiles[i])
			for k, cell := range tiles[i].cells {
				copy(field.Row(cell), w.vectors.Row(k))
			}
		}
	})
}

// Merge is for operator.Merge. Each tile is measured against the owners that it has cells of.
func (t *tiled) Merge(ctx context.Context, owners []int32, cols int, bytes float64) (prior.Operator, error) {
	if 8*float64(len(t.members))*float64(cols) > bytes {
		return nil, nil
	}
	merged := dense.New(len(t.members), cols)
	type part struct {
		owners []int32
		table  dense.Matrix
	}
	// Tiles share owners, so a few are measured side by side and then added in order.
	var parts [maxSlabs]part
	for tiles := range slices.Chunk(t.tiles, len(parts)) {
		err := par.For(ctx, len(tiles), func(i int) error {
			w, p := t.mixers.Get(), &parts[i]
			defer t.mixers.Put(w)
			p.owners = w.mark(p.owners[:0], &tiles[i], owners)
			p.table.Resize(t.leads, t.partners*len(p.owners))
			clear(p.table.Data)
			w.measure(p.table, &tiles[i])
			return nil
		})
		if err != nil {
			return nil, err
		}
		par.Chunks(merged.Rows, 64, func(lo, hi int) {
			for row := lo; row < hi; row++ {
				sums, rate := merged.Row(row), t.rates[row]
				for _, p := range parts[:len(tiles)] {
					for k, entry := range t.entries(p.table, row) {
						sums[p.owners[k]] -= rate * entry
					}
				}
			}
		})
	}
	return operator.Stored(merged), nil
}

// Compress is for operator.Compress.
func (f *folded) Compress(ctx context.Context, accuracy, bytes float64) (prior.Operator, error) {
	whole, err := operator.Compress(ctx, f.whole, accuracy, bytes)
	if whole == nil {
		return nil, err
	}
	return &folded{whole, f.owners, f.cols}, nil
}
