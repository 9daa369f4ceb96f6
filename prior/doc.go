// Package prior describes what is known of a field before any measurement.
//
// The field s has one unknown for each cell or point of a [Domain], and
//
//	s ~ N(mean + Xβ, Γ)
//
// where X is the [Drift], β has a flat prior, and Γ is a [Covariance]. Γ is only
// ever multiplied with: nothing here inverts it.
//
// # Blocks
//
// Operators act on blocks of vectors: matrices with a row for each unknown and a
// column for each vector, of any width and stride. Sixteen columns at a time is
// fastest. A product overwrites its destination and is safe for concurrent use.
// A block of the wrong shape is a programming error, and panics with the
// dimensions.
//
// # Values
//
// Constructors check and copy their arguments, and name the scenario key at
// fault in their errors. What they return never changes. Results are the same
// at any thread count.
package prior
