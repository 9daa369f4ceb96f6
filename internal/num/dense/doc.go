// Package dense is dense linear algebra on SIMD kernels.
//
// A Matrix is a small value that views row-major storage, so slicing one
// allocates nothing, and it may have no rows or no columns. Shapes that do not
// fit are a programming error, and panic with the dimensions. The result of a
// product must not overlap its factors. Symmetric and triangular arguments are
// read from their lower triangle alone.
//
// Small products, factorizations and solves allocate nothing. Large ones use
// idle cores, and give the same bits at any thread count.
//
// Nearly all the arithmetic is done by two kernels: strip, which adds multiples
// of rows, and dots, which takes inner products. Each kernel has a plain Go
// version that defines it, and twins for AVX2 and AVX-512 that internal/num/asmgen
// writes; internal/num/simd chooses among them.
package dense
