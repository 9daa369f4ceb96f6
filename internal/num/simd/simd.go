// Package simd tells which vector instructions the kernels may use.
//
// The level is chosen once, at start-up: the highest that the processor and the
// operating system support, capped by the environment variable OED_SIMD, which
// is plain, avx2, avx512 or neon. Results at different levels differ by rounding.
package simd

import (
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"
)

// Level is a set of instructions. Each level includes those below it on
// the same architecture.
type Level int

// The levels.
const (
	Plain  Level = iota // Go alone
	AVX2                // with fused multiply-add
	AVX512              // the F, DQ, BW and VL subsets, with BMI2
	NEON                // which every arm64 processor has
)

// String gives the name that OED_SIMD takes.
func (l Level) String() string { return [...]string{"plain", "avx2", "avx512", "neon"}[l] }

var best = capped(supported(), os.Getenv("OED_SIMD"))

// Best returns the level to use.
func Best() Level { return best }

// Levels lists Plain to Best, for tests that compare them.
func Levels() []Level { return upTo(best) }

// upTo lists the levels that top includes, in rising order.
func upTo(top Level) []Level {
	if top == NEON {
		return []Level{Plain, NEON}
	}
	return []Level{Plain, AVX2, AVX512}[:top+1]
}

func supported() Level {
	x := &cpu.X86
	switch {
	case runtime.GOARCH == "arm64":
		return NEON
	case !x.HasAVX2 || !x.HasFMA || runtime.GOARCH != "amd64":
		return Plain
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasBMI2:
		return AVX512
	}
	return AVX2
}

// capped lowers top to the level of that name. A name that top does not include sets no cap.
func capped(top Level, name string) Level {
	for _, l := range upTo(top) {
		if strings.EqualFold(name, l.String()) {
			return l
		}
	}
	return top
}
