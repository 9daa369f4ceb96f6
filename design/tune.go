package design

var tune = struct {
	tries, size               int
	replace, drop, near, work float64
}{8, 3, 0.4, 0.5, 0.5, 1}
