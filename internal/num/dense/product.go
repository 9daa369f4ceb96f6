package dense

import "github.com/oed/oed/internal/sys/par"

// A part says which entries of a product are wanted.
type part int

const (
	whole part = iota
	lower
	upper
)

// A method is how a product reaches the kernels.
type method int

const (
	direct method = iota // strip, on b where it lies
	packed               // strip, on a copy of b laid out tile after tile
	inner                // dots, on b where it lies
)

const (
	// parallelWork is the number of multiply-adds that pays for waking a core.
	parallelWork = 1 << 23
	// firstCache and secondCache are the values that can be counted on to stay
	// in those caches.
	firstCache  = 1 << 12
	secondCache = 1 << 16
	// fewRows is the most rows of a over which packing b does not pay.
	fewRows = 24
	// stripDepth keeps the rows of a that strip reads in the first cache.
	stripDepth = 256
)

// A product is a task of any size. How it is cut up depends on its shape alone,
// which keeps its bits the same at any thread count.
type product struct {
	task
	part               part
	method             method
	colStep, depthStep int
}

func (p *product) set(ta, tb Trans, alpha float64, a, b *Matrix, beta float64, c *Matrix) {
	rows, depth := a.dims(ta)
	bRows, cols := b.dims(tb)
	if depth != bRows || rows != c.Rows || cols != c.Cols {
		mismatch("a product", Matrix{Rows: rows, Cols: depth}, Matrix{Rows: bRows, Cols: cols}, *c)
	}
	p.a, p.b, p.c = a.operand(ta), b.operand(tb), c.operand(N)
	p.rows, p.cols, p.depth, p.alpha, p.beta = rows, cols, depth, alpha, beta
	if cols == 1 && rows > 1 && p.c.row == 1 && p.b.row == 1 {
		// As a row, the result fills the lanes.
		p.a, p.b = operand{b.Data, 0, 0, 1}, a.operand(!ta)
		p.rows, p.cols, p.part = 1, rows, whole
	}
}

func (p *product) run() {
	switch {
	case p.rows == 0 || p.cols == 0:
		return
	case p.depth == 0:
		p.scaleResult()
		return
	}
	p.plan()
	switch {
	case max(p.rows, 8)*max(p.cols, 8)*p.depth < parallelWork:
		p.serial()
	case p.depth >= 8*max(p.rows, p.cols, 1024) && p.rows*p.cols <= secondCache:
		p.splitDepth()
	default:
		p.splitResult()
	}
}

func (p *product) scaleResult() {
	for i := range p.rows {
		row := p.c.data[i*p.c.row:][:p.cols]
		if p.beta == 0 {
			clear(row)
		}
		Scale(row, p.beta)
	}
}

// plan chooses the method and the size of its blocks.
func (p *product) plan() {
	cols, depth := kernels.panelCols, stripDepth
	switch {
	case p.a.col == 1 && p.b.row == 1 && p.rows <= fewRows && (p.depth >= 32 || p.rows <= kernels.dotRows):
		p.method, depth = inner, 2*stripDepth
		if p.rows <= kernels.dotRows {
			depth = firstCache
		}
		cols = secondCache / 2 / stripDepth / 2
	case p.b.col != 1:
		p.method = packed
	case p.depth*p.cols <= firstCache || p.cols <= 32 && p.b.row <= 64 || p.rows <= fewRows:
		p.method = direct
		// A large factor that is read across its rows and hardly reused comes
		// from memory, which streams only a few rows at once.
		if p.cols > 64 && p.depth*p.cols > secondCache {
			cols, depth = 2400, 16
		} else if p.a.col != 1 && p.rows > 64 && p.depth*p.rows > secondCache {
			depth = 32
		}
	default:
		p.method = packed
	}
	p.colStep, p.depthStep = evenStep(p.cols, cols, kernels.tileCols), evenStep(p.depth, depth, 8)
}

func (p *product) serial() {
	for j := 0; j < p.cols; j += p.colStep {
		p.block(0, p.rows, j)
	}
}

// splitResult shares blocks of c among the cores.
func (p product) splitResult() {
	const enoughBlocks, mostRows = 8, 960
	across := (p.cols + p.colStep - 1) / p.colStep
	leastRows := 48
	if p.method == packed {
		leastRows = 240 // each block packs b for itself
	}
	rowStep := evenStep(p.rows, min(max(p.rows*across/enoughBlocks, leastRows), mostRows), kernels.stripRows)
	down := (p.rows + rowStep - 1) / rowStep
	par.Do(down*across, func(n int) {
		i := n / across * rowStep
		p.block(i, min(i+rowStep, p.rows), n%across*p.colStep)
	})
}

// splitDepth shares the terms of a small result among the cores, and adds up
// their sums in order.
func (p product) splitDepth() {
	const mostPieces = 32
	step := evenStep(p.depth, max(4096, p.depth/mostPieces), 8)
	pieces, size := (p.depth+step-1)/step, roundUp(p.rows*p.cols, 8)
	space := getScratch()
	defer space.release()
	sums := space.values(pieces * size)
	clear(sums)
	par.Chunks(p.depth, step, func(lo, hi int) {
		piece := p
		piece.a, piece.b = p.a.from(0, lo), p.b.from(lo, 0)
		piece.c = operand{sums, lo / step * size, p.cols, 1}
		piece.depth, piece.beta = hi-lo, 0
		piece.serial()
	})
	p.scaleResult()
	c := Matrix{p.rows, p.cols, p.c.row, p.c.data}
	for n := range pieces {
		c.AddScaled(1, Shape(p.rows, p.cols, sums[n*size:]))
	}
}

// block computes rows [i0, i1) of the columns of one step from j0 on.
func (p *product) block(i0, i1, j0 int) {
	j1 := min(j0+p.colStep, p.cols)
	switch p.part {
	case lower:
		i0, j1 = max(i0, j0), min(j1, i1)
	case upper:
		i1 = min(i1, j1)
	}
	if i0 >= i1 || j0 >= j1 {
		return
	}
	var space *scratch
	if p.method == packed {
		space = getScratch()
		defer space.release()
	}
	t := p.task
	for k := 0; k < p.depth; k += p.depthStep {
		t.depth = min(p.depthStep, p.depth-k)
		t.b = p.b.from(k, j0)
		if p.method == packed {
			t.b = pack(space, t.b, t.depth, j1-j0)
		}
		p.sweep(&t, k, i0, i1, j0, j1)
		t.beta = 1
	}
}

// sweep runs the kernel down a block, whose b and depth are set in t, for the
// terms from k on.
func (p *product) sweep(t *task, k, i0, i1, j0, j1 int) {
	most, bStart := kernels.stripRows, t.b.at
	if p.method == inner {
		most = kernels.dotRows
	}
	for i := i0; i < i1; i += t.rows {
		t.rows = share(i1-i, most)
		from, to := j0, j1
		if p.part == lower {
			to = min(j1, i+t.rows)
		} else if p.part == upper && i > j0 {
			from = i - (i-j0)%kernels.tileCols
		}
		t.cols = to - from
		t.a.at = p.a.at + i*p.a.row + k*p.a.col
		t.b.at = bStart + (from-j0)*t.b.col
		t.c.at = p.c.at + i*p.c.row + from
		if p.method == inner {
			t.dots()
		} else {
			t.strip()
		}
	}
}

// pack copies depth × cols entries of b so that strip reads them in order.
func pack(space *scratch, b operand, depth, cols int) operand {
	width := kernels.tileCols
	tiles := space.values(depth * roundUp(cols, width))
	if b.col == 1 {
		spread(tiles, &b, depth, cols)
	} else {
		for j := 0; j < cols; j += width {
			tile, columns := operand{tiles, j * depth, width, 1}, operand{b.data, b.at + j*b.col, b.col, 1}
			transposeBlock(tile, columns, min(width, cols-j), depth)
		}
	}
	return operand{tiles, 0, width, depth}
}
