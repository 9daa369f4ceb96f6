//go:build !amd64

package fft

import "github.com/oed/oed/internal/simd"

func kernelsFor(simd.Level) *kernelSet { return &kernelsPlain }
