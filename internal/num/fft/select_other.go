//go:build !amd64 && !arm64

package fft

import "github.com/oed/oed/internal/num/simd"

func kernelsFor(simd.Level) *kernelSet { return &kernelsPlain }
