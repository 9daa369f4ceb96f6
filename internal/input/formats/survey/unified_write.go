package survey

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// WriteUnified writes pairs of sites in pyGIMLi's unified data format, with any
// values as t and any standard deviations as err.
func WriteUnified(w io.Writer, s *Survey) error {
	if err := s.check(); err != nil {
		return err
	}
	if len(s.Sources) == 0 {
		return errors.New("the unified data format needs sources, and this survey has none")
	}
	var sensors sites
	for _, at := range s.Sources {
		sensors.add(at)
	}
	for _, at := range s.Receivers {
		sensors.add(at)
	}

	var out bytes.Buffer
	fmt.Fprintf(&out, "%d\n# %s\n", len(sensors.at), strings.Join([]string{"x", "y", "z"}[:s.Dim], " "))
	for _, at := range sensors.at {
		fmt.Fprintln(&out, strings.Trim(fmt.Sprint(at[:s.Dim]), "[]"))
	}
	names, data := s.data()
	fmt.Fprintf(&out, "%d\n# %s\n", len(s.Pairs), strings.Join(append([]string{"s", "g"}, names...), " "))
	for i, pair := range s.Pairs {
		fmt.Fprint(&out, sensors.index[s.Sources[pair[0]]]+1, sensors.index[s.Receivers[pair[1]]]+1)
		for _, column := range data {
			fmt.Fprintf(&out, " %v", column[i])
		}
		out.WriteByte('\n')
	}
	out.WriteString("0\n") // points of topography
	_, err := out.WriteTo(w)
	return err
}

// data returns the columns of data that s has, with their names.
func (s *Survey) data() (names []string, data [][]float64) {
	if s.Values != nil {
		names, data = append(names, "t"), append(data, s.Values)
	}
	if s.Std != nil {
		names, data = append(names, "err"), append(data, s.Std)
	}
	return names, data
}
