package fft

import "github.com/oed/oed/internal/num/simd"

func kernelsFor(level simd.Level) *kernelSet {
	return [...]*kernelSet{simd.Plain: &kernelsPlain, simd.NEON: &kernelsNEON}[level]
}
