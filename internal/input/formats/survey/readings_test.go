package survey

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

func readReadings(t *testing.T, name, content string, dim int) (*Readings, error) {
	t.Helper()
	return ReadReadings(testfile.Write(t, name, content), Options{Dim: dim})
}

func TestEachSequenceFileReadsBack(t *testing.T) {
	for _, dim := range []int{2, 3} {
		s := &Sequence{Name: `a <b> & "c"`, Dim: dim, SpreadFile: "2x32.xml", Injections: [][]quadrupole.Reading{
			{quadrupole.Of(2, 1, 3, 4), quadrupole.Of(2, 1, 4, 12)}, {quadrupole.Of(1, 12, 7, 6)}}}
		for i := range 12 {
			at := prior.Point{512300.25 + float64(i), -0.5 * float64(i%3), float64(i % 2)}
			clear(at[dim:])
			s.Electrodes = append(s.Electrodes, at)
		}
		for _, meter := range Meters {
			s := *s
			if meter.Remote {
				s.Injections = append(s.Injections, []quadrupole.Reading{quadrupole.Of(5, 0, 6, 0)})
			}
			var out strings.Builder
			if err := meter.Write(&out, &s); err != nil {
				t.Fatal(err)
			}
			got, err := readReadings(t, meter.Suffix, out.String(), dim)
			if err != nil || !slices.Equal(got.List, slices.Concat(s.Injections...)) || got.Electrodes != nil && !slices.Equal(got.Electrodes, s.Electrodes) {
				t.Errorf("%s reads back as %+v (%v) from\n%s", meter.Name, got, err, &out)
			}
		}
	}
}

func TestSequenceFilesHaveTheirMetersForm(t *testing.T) {
	s := &Sequence{Name: "x", Dim: 2, Buried: true, SpreadFile: "s.xml", Electrodes: []prior.Point{{0, -1}, {2e6, 0}},
		Injections: [][]quadrupole.Reading{{quadrupole.Of(1, 2, 3, 4), quadrupole.Of(1, 2, 4, 5)}}}
	for i, want := range []string{
		"#\tX\tY\tZ\r\n1\t0\t0\t-1\r\n2\t2000000\t0\t0\r\n#\tA\tB\tM\tN\r\n1\t1\t2\t3\t4\r\n2\t1\t2\t4\t5\r\n",
		"<Arraycode>12</Arraycode>\n  <SpreadFile>s.xml</SpreadFile>\n  <Sequence>\n    <Measure>\n      <Tx>1 2</Tx>\n      <Rx>3 4</Rx>\n      <Rx>4 5</Rx>\n    </Measure>\n  </Sequence>\n</Protocol>\n",
		"1 2 3 4\n1 2 4 5\n",
		"a,b,m,n\n1,2,3,4\n1,2,4,5\n",
		"2\n# x z\n0 -1\n2000000 0\n2\n# a b m n\n1 2 3 4\n1 2 4 5\n0\n",
	} {
		var out strings.Builder
		if err := Meters[i].Write(&out, s); err != nil || out.String() != want && (i != 1 || !strings.HasSuffix(out.String(), want)) {
			t.Errorf("%s: %v, %q", Meters[i].Name, err, &out)
		}
	}
}

const (
	fourSensors = "4\n# x z\n0 0\n1 0\n2 0\n3 0\n1\n"
	generalHead = "line\n1\n11\n0\nType of measurement\n"
)

// Each file holds a Wenner reading of 2 ohms at a spacing of 1.
func TestReadingsInEachFormat(t *testing.T) {
	const rhoa = "12.566370614359172"
	for content, relative := range map[string]float64{
		fourSensors + "# a b m n r err\n1.0 4.0 2.0 3.0 2 0.03\n":                     0.03,
		fourSensors + "# m n a b rho err/%\n2 3 1 4 2 3\n0\n":                         0.03,
		fourSensors + "# a b m n U/mV I/A r rhoa\n1 4 2 3 200 0.1 0 99\n":             0,
		fourSensors + "# c1 c2 p1 p2 rhoa k\n1 4 2 3 20 10\n":                         0,
		generalHead + "1\n1\n1\n0\n4 0 0 3 0 1 0 2 0 2\n0\n0\n":                       0,
		generalHead + "0\n1\n1\n0\n4, 0, 5, 3, 5, 1, 5, 2, 5, " + rhoa + "\n":         0,
		"\n1\n11\n0\nType\n1\n1\n2\n1\nIP\nms\n0 1\n4 0 0 3 0 1 0 2 0 2 77\n":         0,
		"A;B;M;N;Resistance (ohm);err (%)\n1;4;2;3;2,0;3\n":                           0.03,
		"a,b,m,n,u (mV),i (A)\n1,4,2,3,200,0.1\n":                                     0,
		"a b m n rhoa k\n1 4 2 3 20 10\n":                                             0,
		",El-array,Spa.1,Spa.2,Spa.3,Spa.4,Rho , M  ,Vp  ,In  \n,W,0,3,1,2,7,5,8,4\n": 0,
	} {
		s, err := readReadings(t, "line.dat", content, 2)
		if err != nil {
			t.Errorf("%v in\n%s", err, content)
		} else if s.List[0] != quadrupole.Of(1, 4, 2, 3) || s.Apparent || math.Abs(s.Values[0]-2) > 1e-12 || floats.Sum(s.Relative) != relative {
			t.Errorf("got %+v from\n%s", s, content)
		}
	}
}

func TestRemoteElectrodesAndDistancesAlongTheGround(t *testing.T) {
	s, err := readReadings(t, "a.csv", "Spa.1,Spa.2,Spa.3,Spa.4,Vp,In\n4,9999999,0,2,1,1\n", 2)
	if err != nil || s.List[0] != quadrupole.Of(3, 0, 1, 2) || !s.Level {
		t.Errorf("Syscal: %+v, %v", s, err)
	}
	s, err = readReadings(t, "a.dat", generalHead+"1\n2\n2\n0\nError estimate for data present\nType of error\n0\n3 0 0 5 3 10 3 1 0.1\n2 10 3 0 0 1 0.2\n", 2)
	if err != nil || !slices.Equal(s.List, []quadrupole.Reading{{A: 1, M: 2, N: 3}, {A: 3, M: 1}}) ||
		!slices.Equal(s.Electrodes, []prior.Point{{0, 0}, {4, 3}, {9, 3}}) || s.Std[1] != 0.2 {
		t.Errorf("Res2DInv: %+v, %v", s, err)
	}
}

func TestInjectionsReadBackFromTheirNames(t *testing.T) {
	want := []quadrupole.Reading{quadrupole.Of(1, 0, 3, 4), quadrupole.Of(1, 0, 4, 5), quadrupole.Of(1, 0, 7, 6)}
	s, err := readReadings(t, "layout.csv", "name,kind\n\""+string(quadrupole.AppendName(nil, want...))+" (2)\",experiment\n", 2)
	if err != nil || !slices.Equal(s.List, want) {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestMistakesInReadings(t *testing.T) {
	for content, want := range map[string]string{
		fourSensors + "# a b m n\n1 5 2 3\n":             ":9: there is no electrode 5",
		fourSensors + "# a b m n\n1 2 2 3\n":             ":9: the reading 1 2 2 3 uses electrode 2 twice",
		fourSensors + "# a b m n\n1 4 2.5 3\n":           ":9: 2.5 is not the number of an electrode",
		fourSensors + "# a b m n\n0 0 2 3\n":             "both are remote",
		fourSensors + "# a b m n err\n1 4 2 3 -1\n":      ":9: the error -1 is negative",
		fourSensors + "# a b m n u/furlong\n1 4 2 3 1\n": "is not known",
		fourSensors + "# s g t\n1 2 3\n":                 "lacks the columns a, b, m and n",
		fourSensors + "# a b m n\n1 4 2 3\n1 2 3 4\n":    ":10: there are more readings than the 1",
		"a,b,m,n,u,i\n1,2,3,4,1,1\n1,2,3,4,1,0\n":        ":3: the current is 0",
		"x,y\n1,2\n":                                                       "readings need the columns a, b, m, n",
		"a,m,ax,mx\n1,2,0,1\n1,2,0,3\n":                                    ":3: electrode 2 has another position",
		"line\n1\n1\n5\n1\n0\n":                                            ":3: this is Res2DInv's array 1",
		generalHead + "1\n2\n1\n0\n4 0 0 3 0 1 0 2 0 2\n":                  "ends after 1 of its 2 readings",
		generalHead + "1\n1\n1\n0\n4 0 0 3 0 1 0 2 0\n":                    ":10: row 1 of the 1 readings needs",
		"<Protocol><Measure><Tx>1</Tx><Rx>2 3 4</Rx></Measure></Protocol>": ":1: Tx and each Rx need two electrodes",
		"<Protocol><Measure>":                                              "no protocol of a Terrameter",
		"Spa.1,Spa.2,Spa.3,Spa.4\n0,1,2,3\n,1,2,3\n":                       `:3: column "Spa.1" is empty`,
		"a,b,m,n\n1,2,3,4\n1,,3,4\n":                                       `:3: column "b" is empty`,
		"<Spread/>":                                                        "has no readings",
		"# X Y Z\n1 0 0 0\n3 1 0 0\n":                                      ":3: expected electrode 2",
	} {
		_, err := readReadings(t, "line.dat", content, 2)
		testfile.WantFault(t, err, want)
	}
}

func TestFieldResistivitySurveys(t *testing.T) {
	for name, want := range map[string][2]int{
		"ert/bedrock.dat": {64, 1223}, "ert/schilthorn.data": {50, 358}, "ert/villers-dipole.dat": {63, 1283}, "ert/syscal.csv": {24, 636},
		"ert/res2dinv-general.dat": {47, 540}, "ert/terrameter-protocol.xml": {0, 288}, "pygimli/ert_2dxh_00.dat": {144, 1256},
	} {
		s, err := ReadReadings(testfile.Shared(t, "data/"+name), Options{Dim: 2})
		if err != nil {
			t.Error(err)
		} else if got := [2]int{len(s.Electrodes), len(s.List)}; got != want || (s.Values == nil) != (want[0] == 0) || s.Warnings != nil {
			t.Errorf("%s has %v electrodes and readings, and warns %q", name, got, s.Warnings)
		}
	}
}
