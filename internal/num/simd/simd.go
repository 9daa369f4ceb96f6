// Package simd tells which vector instructions the kernels may use.
//
// The level is chosen once, at start-up: the highest that the processor and the
// operating system support, capped by the environment variable OED_SIMD, which
// is plain, avx2 or avx512. Results at different levels differ by rounding.
package simd

import (
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"
)

// Level is a set of instructions. Each level includes those below it.
type Level int

// The levels.
const (
	Plain  Level = iota // Go alone
	AVX2                // with fused multiply-add
	AVX512              // the F, DQ, BW and VL subsets, with BMI2
)

// String gives the name that OED_SIMD takes.
func (l Level) String() string { return [...]string{"plain", "avx2", "avx512"}[l] }

var best = capped(supported(), os.Getenv("OED_SIMD"))

// Best returns the level to use.
func Best() Level { return best }

// Levels lists Plain to Best, for tests that compare them.
func Levels() []Level { return []Level{Plain, AVX2, AVX512}[:best+1] }

func supported() Level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA || runtime.GOARCH != "amd64":
		return Plain
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasBMI2:
		return AVX512
	}
	return AVX2
}

// capped lowers top to the level of that name. An unknown name sets no cap.
func capped(top Level, name string) Level {
	for l := Plain; l < top; l++ {
		if strings.EqualFold(name, l.String()) {
			return l
		}
	}
	return top
}
