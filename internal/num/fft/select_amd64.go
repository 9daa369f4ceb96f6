package fft

import "github.com/oed/oed/internal/num/simd"

func kernelsFor(level simd.Level) *kernelSet {
	return [...]*kernelSet{simd.Plain: &kernelsPlain, simd.AVX2: &kernelsAVX2, simd.AVX512: &kernelsAVX512}[level]
}
