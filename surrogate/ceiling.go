package surrogate

import "github.com/oed/oed/internal/num/dense"

// headroom is the part by which a ceiling lies above the bar that it is built for. It
// leaves room for a base that is at the bar itself, and is far above rounding.
const headroom = 1e-5

// A ceiling is a level τ above every eigenvalue of a base's covariance C. It tells
// without an iteration whether a swap leaves them all below τ.
//
// Let τI − C = LLᵀ, and let a tilde stand for a product with L⁻ᵀ. A removal returns s.
// An addition has the residual R, the Schur complement S and the overlap U. By the
// inertia of the bordered matrix, the swap stays below τ if and only if
//
//	I − s̃s̃ᵀ + Xᵀ(S + R̃R̃ᵀ)⁻¹X,  where X = U + R̃s̃ᵀ,
//
// is positive definite. That has the order of the dropped rows.
type ceiling struct {
	level  float64      // τ
	stands bool         // whether it is above the base, so that the rest is set
	whiten dense.Matrix // L⁻¹

	returned, room dense.Matrix // s̃ and I − s̃s̃ᵀ; without rows until the removal needs them
	additions      map[*addition]whitened
	kept           arena

	x, y, test dense.Matrix
}

// whitened is what a ceiling keeps of an addition.
type whitened struct {
	residual dense.Matrix // R̃
	weight   dense.Matrix // the inverse Cholesky factor of S + R̃R̃ᵀ, or nothing if rounding spoils it
}

// raise puts the ceiling just above a bar.
func (c *ceiling) raise(base dense.Matrix, bar float64) {
	c.level, c.room.Rows = bar*(1+headroom), 0
	c.whiten.Resize(base.Rows, base.Cols)
	c.whiten.Zero()
	c.whiten.AddScaled(-1, base)
	c.whiten.AddDiagonal(c.level)
	if c.stands = dense.Cholesky(c.whiten) == nil; !c.stands {
		return
	}
	dense.InvertLower(c.whiten)
	if c.additions == nil {
		c.additions = map[*addition]whitened{}
	}
	clear(c.additions)
	c.kept.reset()
}

// exceeded reports whether a change, after a removal that returned so much, is sure
// to have an eigenvalue at the level or above.
func (c *ceiling) exceeded(ch *change, returned dense.Matrix) bool {
	dropped := returned.Rows
	if c.room.Rows == 0 {
		c.returned.Resize(dropped, returned.Cols)
		dense.Gemm(dense.N, dense.T, 1, returned, c.whiten, 0, c.returned)
		c.room.Resize(dropped, dropped)
		dense.Syrk(dense.N, -1, c.returned, 0, c.room)
		c.room.AddDiagonal(1)
	}
	a := c.whitened(ch.addition)
	if a.weight.Rows == 0 {
		return false
	}
	c.x.Resize(len(ch.rows), dropped)
	c.y.Resize(len(ch.rows), dropped)
	c.test.Resize(dropped, dropped)
	c.x.CopyFrom(ch.overlap)
	dense.Gemm(dense.N, dense.T, 1, a.residual, c.returned, 1, c.x)
	dense.Gemm(dense.N, dense.N, 1, a.weight, c.x, 0, c.y)
	c.test.CopyFrom(c.room)
	dense.GemmLower(dense.T, dense.N, 1, c.y, c.y, 1, c.test)
	return dense.Cholesky(c.test) != nil
}

func (c *ceiling) whitened(a *addition) whitened {
	w, ok := c.additions[a]
	if ok {
		return w
	}
	w = whitened{c.kept.matrix(len(a.rows), c.whiten.Rows), c.kept.matrix(len(a.rows), len(a.rows))}
	dense.Gemm(dense.N, dense.T, 1, a.residual, c.whiten, 0, w.residual)
	w.weight.CopyFrom(a.schur)
	dense.GemmLower(dense.N, dense.T, 1, w.residual, w.residual, 1, w.weight)
	if dense.Cholesky(w.weight) == nil {
		dense.InvertLower(w.weight)
	} else {
		w.weight = dense.Matrix{}
	}
	c.additions[a] = w
	return w
}
