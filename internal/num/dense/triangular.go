package dense

import "github.com/oed/oed/internal/sys/par"

// smallOrder is the largest triangle that is handled by strips. Larger ones are
// halved, which leaves most of the work to Gemm.
const smallOrder = 96

// quarters cuts a square matrix of more than smallOrder rows near its middle.
func (m Matrix) quarters() (first, below, second Matrix) {
	h, n := roundUp(m.Rows/2, 24), m.Rows
	return m.View(0, h, 0, h), m.View(h, n, 0, h), m.View(h, n, h, n)
}

// SolveLeft overwrites b with op(l)⁻¹·b, for a lower triangular l.
func SolveLeft(t Trans, l, b Matrix) {
	switch {
	case l.Rows != l.Cols || l.Rows != b.Rows:
		mismatch("SolveLeft", l, b)
	case b.Rows == 0 || b.Cols == 0:
	case l.Rows > smallOrder:
		solveLeftByHalves(t, l, b)
	case b.Cols > solveBand:
		solveLeftByBands(t, l, b)
	default:
		substitute(t, &l, &b)
	}
}

// SolveCholesky overwrites b with (l·lᵀ)⁻¹·b, for a lower triangular l.
func SolveCholesky(l, b Matrix) {
	SolveLeft(N, l, b)
	SolveLeft(T, l, b)
}

// solveBand is how many right-hand sides are solved at once.
const solveBand = 240

func solveLeftByHalves(t Trans, l, b Matrix) {
	first, below, second := l.quarters()
	top, bottom := b.RowRange(0, first.Rows), b.RowRange(first.Rows, b.Rows)
	if t {
		first, second, top, bottom = second, first, bottom, top
	}
	SolveLeft(t, first, top)
	Gemm(t, N, -1, below, top, 1, bottom)
	SolveLeft(t, second, bottom)
}

func solveLeftByBands(t Trans, l, b Matrix) {
	inBands(b.Cols, l.Rows, func(lo, hi int) { SolveLeft(t, l, b.ColRange(lo, hi)) })
}

// inBands calls solve on bands of the right-hand sides of a triangle of the given
// order, in parallel where that pays.
func inBands(sides, order int, solve func(lo, hi int)) {
	if sides*order*order >= parallelWork {
		par.Chunks(sides, solveBand, solve)
		return
	}
	for lo := 0; lo < sides; lo += solveBand {
		solve(lo, min(lo+solveBand, sides))
	}
}

// substitute is SolveLeft by strips.
func substitute(t Trans, l, b *Matrix) {
	n := l.Rows
	s := task{a: l.operand(t), b: b.operand(N), cols: b.Cols, alpha: -1, beta: 1, solve: true}
	if t {
		// Taken from its last row and column back, lᵀ is lower triangular too.
		s.a.at, s.a.row, s.a.col = (n-1)*(l.Stride+1), -1, -l.Stride
		s.b.at, s.b.row = (n-1)*b.Stride, -b.Stride
	}
	s.c = s.b
	for s.depth < n {
		s.rows = min(n-s.depth, kernels.stripRows)
		s.strip()
		s.nextStrip()
	}
}

// nextStrip moves a substitution down past the rows that it has just solved.
func (t *task) nextStrip() {
	t.a.at += t.rows * t.a.row
	t.c.at += t.rows * t.c.row
	t.depth += t.rows
}

// SolveRight overwrites b with b·op(l)⁻¹, for a lower triangular l.
func SolveRight(t Trans, l, b Matrix) {
	switch {
	case l.Rows != l.Cols || l.Rows != b.Cols:
		mismatch("SolveRight", l, b)
	case b.Rows == 0 || b.Cols == 0:
	case l.Rows > smallOrder:
		solveRightByHalves(t, l, b)
	case b.Rows > solveBand:
		solveRightByBands(t, l, b)
	default:
		space := getScratch()
		turned := space.matrix(b.Cols, b.Rows)
		turned.TransposeFrom(b)
		substitute(!t, &l, &turned)
		b.TransposeFrom(turned)
		space.release()
	}
}

func solveRightByHalves(t Trans, l, b Matrix) {
	first, below, second := l.quarters()
	left, right := b.ColRange(0, first.Rows), b.ColRange(first.Rows, b.Cols)
	if !t {
		first, second, left, right = second, first, right, left
	}
	SolveRight(t, first, left)
	Gemm(N, t, -1, left, below, 1, right)
	SolveRight(t, second, right)
}

func solveRightByBands(t Trans, l, b Matrix) {
	inBands(b.Rows, l.Rows, func(lo, hi int) { SolveRight(t, l, b.RowRange(lo, hi)) })
}

// InvertLower overwrites the lower triangle of l with that of its inverse.
func InvertLower(l Matrix) {
	mustBeSquare("InvertLower", l)
	if l.Rows <= smallOrder {
		space := getScratch()
		inverse := smallInverse(space, &l)
		for i := range l.Rows {
			copy(l.Row(i), inverse.Row(i)[:i+1])
		}
		space.release()
		return
	}
	first, below, second := l.quarters()
	SolveRight(N, first, below)
	SolveLeft(N, second, below)
	for i := range below.Rows {
		Scale(below.Row(i), -1)
	}
	InvertLower(first)
	InvertLower(second)
}

// smallInverse returns l⁻¹, with zeros above its diagonal.
func smallInverse(space *scratch, l *Matrix) Matrix {
	n := l.Rows
	inverse := space.matrix(n, n)
	clear(inverse.Data)
	inverse.AddDiagonal(1)
	s := task{a: l.operand(N), b: inverse.operand(N), c: inverse.operand(N), alpha: -1, beta: 1, solve: true}
	for s.depth < n {
		s.rows = min(n-s.depth, kernels.stripRows)
		s.cols = s.depth + s.rows
		s.strip()
		s.nextStrip()
	}
	return inverse
}
