package sparse

import "github.com/oed/oed/internal/simd"

func kernelsFor(simd.Level) []kernels { return plainKernels }
