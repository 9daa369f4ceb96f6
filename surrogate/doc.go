// Package surrogate scores subsets of one pool of measurements without the grid.
//
// With H the pool's Jacobian divided by the noise, a [Model] computes K = HΓHᵀ and
// B = HΓWΓHᵀ once. The criteria of package posterior then follow, for any subset,
// from the rows and columns of those two and a few more for the drift. A [Scorer]
// factors one subset, the base, and scores its neighbours by bordering that
// factor, for some microseconds each.
//
// A, C and D are exact up to rounding, but see [Options.Tolerance] and [Model.SomeCriteria].
// A Scorer's E is a Rayleigh–Ritz value, a little below the true one, and its G is
// exact unless the target is very large. A pool whose matrices would not fit is
// replaced by its dominant modes, and then all are approximate: see [Model.Exact].
//
// A subset is a list of distinct rows of the pool. A row that is out of range, is
// dropped without being in the base, or is added to a base that has it, is a
// programming error and panics.
package surrogate
