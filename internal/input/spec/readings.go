package spec

import "cmp"

// Quadrupoles are the readings that a resistivity survey may take, and its meter.
type Quadrupoles struct {
	MaxK       float64 `json:"max_k,omitzero" above:"0" doc:"The largest geometric factor of a candidate or of an array's reading. Default: no limit."`
	Channels   int     `json:"channels,omitzero" min:"1" max:"1000" doc:"The most readings of one injection. Default: 1."`
	Remote     int     `json:"remote,omitzero" min:"0" max:"2" doc:"Remote electrodes at hand: 1 adds pole–dipole candidates, 2 also pole–pole. Default: 0."`
	File       string  `json:"file,omitzero" doc:"Your own list of candidates: a table a, b, m, n, a meter's sequence, or a survey."`
	SpreadFile string  `json:"spread_file,omitzero" doc:"The spread file that the protocol for a Terrameter LS names."`
}

// Pattern is a layout of readings on electrodes.
type Pattern struct {
	Array       string  `json:"array,omitzero" oneof:"wenner schlumberger dipole-dipole gradient pole-dipole pole-pole cross-hole" doc:"ert: a standard array along each line of electrodes."`
	MaxA        int     `json:"max_a,omitzero" min:"1" doc:"The array's longest dipole, in electrode spacings."`
	MaxN        int     `json:"max_n,omitzero" min:"1" doc:"The array's greatest separation, in dipoles; for gradient, the dipoles between A and B."`
	Quadrupoles [][]int `json:"quadrupoles,omitzero" min:"0" max:"65535" doc:"ert: a list of readings [A, B, M, N]."`
}

// Wired reports whether a measurement is a reading of four electrodes.
func (p Physics) Wired() bool { return p.Traits.Measures == Readings }

var wired = []Measures{Readings}

// electrodes checks the sets of electrodes of a section.
func (c Checker) electrodes(section string, s Sites) error {
	return cmp.Or(
		c.onlyFor(wired, section, "electrodes"),
		each(within(section, "electrodes"), len(s.Electrodes), func(key string) error {
			return cmp.Or(c.siteSet(key), c.Refuse(true, "to electrodes, which are all in place", key, "cost", "setup_cost", "fixed"))
		}))
}

// pattern checks the keys of a layout that is made of readings.
func (c Checker) pattern(key string) error {
	return cmp.Or(
		c.onlyFor(wired, key, "array", "quadrupoles"),
		c.Refuse(!c.doc.Has(key+".array"), "without an array", key, "max_a", "max_n"),
		c.atMostOne(key, "electrodes", "use"))
}
