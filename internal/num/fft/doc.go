// Package fft multiplies by the covariance matrices of stationary fields on grids.
//
// Such a matrix is symmetric and multilevel Toeplitz. Embedded in a matrix that is
// periodic with twice the grid's size, it becomes a product with a real spectrum.
//
// # The transform
//
// Along the first axis the embedding is skew-periodic. Its 2L frequencies are
// then ±2π(k+¼)/L, and a real vector needs only those with the plus sign: one
// complex transform of size L, with no second vector to share it and so no
// rounding error that leaks from a large vector into a small one. The other axes
// are periodic, and their first pass knows that the upper half of its input is
// zero. Passes decimate in frequency on the way out and in time on the way back,
// so nothing is reordered; the spectrum is stored in the order that results, and
// multiplied inside the last pass.
//
// # The layout
//
// Kernels work on elements: 8 real parts followed by 8 imaginary parts, one lane
// for each of 8 independent transforms. A line is a run of adjacent elements.
//
// A product first transforms every row of the grid into the work space, whose
// columns are called slabs. Each slab is then filtered along the other axes, by
// itself and in cache, and the rows are transformed back. In a wide block the
// lanes hold 8 vectors. In a narrow one they hold 8 rows, and after a
// transposition 8 frequencies, so that a single vector fills them too.
//
// In single precision each lane holds two values, so that 16 vectors take the place
// of 8 and every address stays. The storage is still typed float64.
package fft
