// Package asmgen holds the programs that write the SIMD kernels: a folder for
// each package that has some for amd64, and neon for arm64. The FFT's program
// writes both. It is a module of its own so that users of the library do not
// depend on avo. The assembly is committed; to write it again, run
// "go generate ./..." here.
package asmgen
