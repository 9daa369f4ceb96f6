// Package hmatrix multiplies by the matrix of a radial kernel on scattered points.
//
// A tree halves the points again and again. The matrix is cut into blocks between
// two clusters of that tree, and only those on one side of the diagonal are kept.
// A block between clusters that are far apart for their size is close to one of
// low rank, which cross approximation finds from a few of its rows and columns.
// Blocks beyond the kernel's reach are dropped, and the rest are dense. Memory,
// set-up and products then grow about as m log m. Where they exceed a budget, blocks
// keep only what it takes to compute them again.
package hmatrix
