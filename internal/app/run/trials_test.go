package run

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

// TestTrials runs inputs of the kinds that users bring. Each folder's want.txt has
// commands, and under each what must hold:
//
//	PATH = TEXT     the JSON has this there
//	PATH ~ NUMBER   or this, to one unit of its last digit
//	warns TEXT      some warning says this
//	quiet           there is no warning
//	fails TEXT      the input is refused with this
func TestTrials(t *testing.T) {
	wants, _ := filepath.Glob(filepath.Join("testdata", "trials", "*", "want.txt"))
	if len(wants) == 0 {
		t.Fatal("there are no trials")
	}
	for _, path := range wants {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			for _, b := range blocks(testfile.Read(t, path)) {
				got := command(t, filepath.Dir(path), b.command)
				for _, want := range b.lines {
					if cause, fails := strings.CutPrefix(want, "fails "); fails {
						testfile.WantFault(t, got.err, cause)
					} else if found, ok := got.holds(want); !ok {
						t.Errorf("%s\nwant %s\ngot  %v", b.command, want, found)
					}
				}
			}
		})
	}
}

// holds reports whether a line of want.txt is true, and what was found.
func (o outcome) holds(want string) (found any, ok bool) {
	first, rest, _ := strings.Cut(want, " ")
	switch {
	case o.err != nil:
		return o.err, false
	case first == "quiet":
		return o.warnings, len(o.warnings) == 0
	case first == "warns":
		return o.warnings, slices.ContainsFunc(o.warnings, func(w string) bool { return strings.Contains(w, rest) })
	}
	found = testfile.Lookup(o.document, first)
	written, near := strings.CutPrefix(rest, "~ ")
	if !near {
		return found, "= "+fmt.Sprint(found) == rest
	}
	number, err := strconv.ParseFloat(written, 64)
	got, isNumber := found.(float64)
	_, decimals, _ := strings.Cut(written, ".")
	return found, err == nil && isNumber && math.Abs(got-number) <= math.Pow10(-len(decimals))
}
