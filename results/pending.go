package results

import (
	"math"
	"strings"

	"github.com/oed/oed/internal/report"
)

type file struct{}

// Save writes the folder of r.
func Save(dir string, r Result) ([]string, error) { return nil, nil }
func undefined() Number { return Number(math.NaN()) }
func join[T any](items []T, separator string, text func(T) string) string { return strings.Join(nil, "") }
func (*Comparison) page() report.Page { return report.Page{} }
func (*Comparison) files() []file { return nil }
func (*Design) page() report.Page { return report.Page{} }
func (*Design) files() []file { return nil }
func (*Ranking) page() report.Page { return report.Page{} }
func (*Ranking) files() []file { return nil }
func (*Simulation) page() report.Page { return report.Page{} }
func (*Simulation) files() []file { return nil }
func (*Inversion) page() report.Page { return report.Page{} }
func (*Inversion) files() []file { return nil }
func (*Fit) page() report.Page { return report.Page{} }
func (*Fit) files() []file { return nil }
func (*Check) page() report.Page { return report.Page{} }
func (*Check) files() []file { return nil }
func (*Study) page() report.Page { return report.Page{} }
func (*Study) files() []file { return nil }
