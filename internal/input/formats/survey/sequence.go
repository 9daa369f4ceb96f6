package survey

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Sequence is readings in the order of measuring, to load into a meter.
type Sequence struct {
	Name       string
	Dim        int           // of the electrodes, 2 or 3
	Electrodes []prior.Point // with the last axis pointing up
	Buried     bool          // some are in boreholes
	SpreadFile string        // that of a Terrameter, which describes its cables
	Injections [][]quadrupole.Reading
	// Values and their noise, in ohms, go to pyGIMLi's file. Both may be nil.
	Values, Std []float64
}

// A Meter is the file that one instrument or program loads.
type Meter struct {
	Name, Suffix string
	Remote       bool // it is known to take 0 for a remote electrode
	Write        func(io.Writer, *Sequence) error
}

// Meters lists those for which a sequence can be written.
var Meters = []Meter{
	{"Syscal", "syscal.txt", false, buffered(writeElectre)},
	{"Terrameter LS", "terrameter.xml", true, writeTerrameter},
	{"OhmPi", "ohmpi.txt", false, buffered(func(w io.Writer, s *Sequence) { s.writeRows(w, "%[2]d %d %d %d\n") })},
	{"ResIPy", "resipy.csv", false, buffered(func(w io.Writer, s *Sequence) {
		fmt.Fprintln(w, "a,b,m,n")
		s.writeRows(w, "%[2]d,%d,%d,%d\n")
	})},
	{"pyGIMLi", "pygimli.dat", true, WriteUnifiedReadings},
}

func buffered(write func(io.Writer, *Sequence)) func(io.Writer, *Sequence) error {
	return func(w io.Writer, s *Sequence) error {
		var out bytes.Buffer
		write(&out, s)
		_, err := out.WriteTo(w)
		return err
	}
}

// writeRows writes each reading by a format that takes its number, then A, B, M and N.
func (s *Sequence) writeRows(w io.Writer, format string) {
	for i, r := range slices.Concat(s.Injections...) {
		fmt.Fprintf(w, format, i+1, r.A, r.B, r.M, r.N)
	}
}

// coordinates returns x, y and z of an electrode, in plain decimals.
func (s *Sequence) coordinates(i int) (xyz [3]string) {
	at := s.Electrodes[i]
	if s.Dim == 2 {
		at = prior.Point{at[0], 0, at[1]}
	}
	for axis, v := range at {
		xyz[axis] = strconv.FormatFloat(v+0, 'f', -1, 64) // adding 0 takes the sign off −0
	}
	return xyz
}

// writeElectre writes the text that Electre Pro imports for a Syscal.
func writeElectre(w io.Writer, s *Sequence) {
	fmt.Fprint(w, "#\tX\tY\tZ\r\n")
	for i := range s.Electrodes {
		xyz := s.coordinates(i)
		fmt.Fprintf(w, "%d\t%s\r\n", i+1, strings.Join(xyz[:], "\t"))
	}
	fmt.Fprint(w, "#\tA\tB\tM\tN\r\n")
	s.writeRows(w, "%d\t%d\t%d\t%d\t%d\r\n")
}

// WriteUnifiedReadings writes a sequence in pyGIMLi's unified data format.
func WriteUnifiedReadings(w io.Writer, s *Sequence) error {
	var out bytes.Buffer
	readings, axes := slices.Concat(s.Injections...), "x y z"
	if s.Dim == 2 {
		axes = "x z"
	}
	fmt.Fprintf(&out, "%d\n# %s\n", len(s.Electrodes), axes)
	for i := range s.Electrodes {
		if xyz := s.coordinates(i); s.Dim == 2 {
			fmt.Fprintln(&out, xyz[0], xyz[2])
		} else {
			fmt.Fprintln(&out, xyz[0], xyz[1], xyz[2])
		}
	}
	names, data := "a b m n", [][]float64{}
	if s.Values != nil {
		// To pyGIMLi err is a share of the value, and to oed one of the value at the prior mean.
		// The column noise, which oed prefers and pyGIMLi passes over, lets both be right.
		shares := make([]float64, len(s.Values))
		for i, std := range s.Std {
			shares[i] = std / max(math.Abs(s.Values[i]), 1e-3*std)
		}
		names, data = names+" r err noise", [][]float64{s.Values, shares, s.Std}
	}
	fmt.Fprintf(&out, "%d\n# %s\n", len(readings), names)
	for i, r := range readings {
		fmt.Fprint(&out, r)
		for _, column := range data {
			fmt.Fprintf(&out, " %v", column[i])
		}
		out.WriteByte('\n')
	}
	out.WriteString("0\n") // points of topography
	_, err := out.WriteTo(w)
	return err
}

// A protocol is the file of a Terrameter LS.
type protocol struct {
	XMLName           xml.Name `xml:"Protocol"`
	Name, Description string
	Arraycode         int
	SpreadFile        string
	Measures          []measure `xml:"Sequence>Measure"`
}

// A measure is one injection. Tx and each Rx are two electrodes.
type measure struct {
	Tx string
	Rx []string
}

func writeTerrameter(w io.Writer, s *Sequence) error {
	const onSurface, inBoreholes = 11, 12
	p := protocol{Name: s.Name, Arraycode: onSurface, SpreadFile: s.SpreadFile,
		Description: text.Counted(len(s.Injections), "injection") + " on " + text.Counted(len(s.Electrodes), "electrode")}
	if s.Buried {
		p.Arraycode = inBoreholes
	}
	for _, injection := range s.Injections {
		m := measure{Tx: fmt.Sprint(injection[0].A, injection[0].B)}
		for _, r := range injection {
			m.Rx = append(m.Rx, fmt.Sprint(r.M, r.N))
		}
		p.Measures = append(p.Measures, m)
	}
	content, err := xml.MarshalIndent(p, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, content)
	}
	return err
}

func parseTerrameter(path, content string, _ Options) (*Readings, error) {
	s, in := &Readings{}, xml.NewDecoder(strings.NewReader(content))
	in.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := in.Token()
		line, _ := in.InputPos()
		var m measure
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "Measure" {
			if err = in.DecodeElement(&m, &start); err == nil {
				err = s.addMeasure(path, line, m)
			}
		}
		switch {
		case errors.Is(err, io.EOF):
			return s, nil
		case fault.Is(err):
			return nil, err
		case err != nil:
			return nil, fault.At(path, line, "this is no protocol of a Terrameter LS: %w", err)
		}
	}
}

func (s *Readings) addMeasure(path string, line int, m measure) error {
	for _, rx := range m.Rx {
		fields := strings.Fields(m.Tx + " " + rx)
		if len(fields) != 4 || len(strings.Fields(rx)) != 2 {
			return fault.At(path, line, "Tx and each Rx need two electrodes, not %s and %s", text.Quote(m.Tx), text.Quote(rx))
		}
		var numbers [4]float64
		for i, field := range fields {
			var err error
			if numbers[i], err = text.Number(field); err != nil {
				return fault.At(path, line, "%w", err)
			}
		}
		if err := s.add(path, line, numbers[:], quadrupole.MaxElectrodes); err != nil {
			return err
		}
		s.Injections = append(s.Injections, fmt.Sprint(line, m.Tx))
	}
	return nil
}

func opens(line, words string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(strings.Replace(line, "#", "# ", 1)), " "), words)
}

func isElectre(path, content string) bool {
	lines := text.Scan(path, content)
	return lines.Next() && opens(lines.Text(), "# X Y Z")
}

func parseElectre(path, content string, o Options) (*Readings, error) {
	s, lines, width := &Readings{Upward: true}, text.Scan(path, content), 4
	for lines.Next(); lines.Next(); {
		if opens(lines.Text(), "# A B M N") {
			width = 5
			continue
		}
		fields := strings.Fields(lines.Text())
		if len(fields) != width {
			return nil, lines.Errorf("the row needs %d values, not %d", width, len(fields))
		}
		numbers := make([]float64, width)
		var err error
		for i := 0; i < width && err == nil; i++ {
			numbers[i], err = lines.Number(fields[i])
		}
		switch {
		case err != nil:
		case width == 5:
			err = s.add(path, lines.Line(), numbers[1:], len(s.Electrodes))
		case numbers[0] != float64(len(s.Electrodes)+1):
			err = lines.Errorf("expected electrode %d, found %s", len(s.Electrodes)+1, fields[0])
		default:
			s.Electrodes = append(s.Electrodes, prior.Point(numbers[1:]))
		}
		if err != nil {
			return nil, err
		}
	}
	return s, s.fit(path, o)
}
