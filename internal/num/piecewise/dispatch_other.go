//go:build !amd64

package piecewise

func (*Table) mapGroups(values []float64) []float64 { return values }
