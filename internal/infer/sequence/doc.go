// Package sequence chooses the readings of a resistivity survey, from millions.
//
// Every reading combines four pole–pole rows, so package gains gives the exact gain
// of any from matrices of the order of the pairs of electrodes. What is bought is an
// injection: a current dipole with a chain of as many readings as the meter has
// channels, where each M is the N before it.
//
// A search picks greedily, and then sweeps: it takes each injection back in turn, and
// puts the best that it finds in its place. Only the choice of what to try is a
// heuristic; each change is scored exactly.
package sequence
