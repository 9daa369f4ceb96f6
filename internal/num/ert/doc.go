// Package ert models direct-current resistivity: the voltages between point
// electrodes, and their derivatives by the logarithm of each cell's resistivity.
//
// It solves −∇·(σ∇u) = δ by finite elements on a mesh of its own, so the user's
// grid need not resolve the sources. The mesh has a line at each face of that grid
// and through each electrode, is quadratic and finer near the electrodes, and grows
// outwards past the sides and the bottom, where the nearest cell's value holds.
//
// A section is ground that does not change across it. A cosine transform in that
// direction leaves one plane problem for each of about nine wavenumbers (2.5-D).
//
// The matrix is symmetric, so one solution for each electrode gives the voltage of
// every pair, and the exact derivative of that voltage is the energy that the two
// solutions share in a cell.
package ert
