package text

import (
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/oed/oed/internal/sys/testfile"
)

func TestEveryEncodingAndLineEndGivesOneText(t *testing.T) {
	const want = "name,cost\nBrønd,5 €\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode("f", []byte(saved)); got != want || err != nil {
				t.Errorf("%v with %q: got %q, %v", e, end, got, err)
			}
		}
	}
}

func TestAStrayByteLeavesTheRestAsUTF8(t *testing.T) {
	if got, err := Decode("f", []byte("Brønd Ø, caf\xe9")); got != "Brønd Ø, café" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestUnreadableFilesAreNamed(t *testing.T) {
	for path, want := range map[string]string{
		filepath.Join(t.TempDir(), "absent"):                       "no such file",
		t.TempDir():                                                "a folder",
		testfile.Write(t, "big", strings.Repeat("x", 21)):          "the limit is 20 B",
		testfile.Write(t, "binary", "abc\x00\x00\x01def"):          "binary",
		testfile.Write(t, "cyrillic", "a\n\xd1\xea\xe2\xe0\xe6\n"): "cyrillic:2: ",
	} {
		_, err := Read(path, 20)
		testfile.WantFault(t, err, path, want)
	}
}

func TestHash(t *testing.T) {
	got, err := Hash(testfile.Write(t, "f", "abc"))
	if want := "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"; got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestNumber(t *testing.T) {
	for field, want := range map[string]float64{"1.5": 1.5, "+.5e1": 5, "010": 10, "1.5D+02": 150, "2d0": 2, "1.25-103": 1.25e-103, "\u22123": -3} {
		if got, err := Number(field); got != want || err != nil {
			t.Errorf("Number(%q) = %v, %v", field, got, err)
		}
	}
	for _, field := range []string{"", "NaN", "-inf", "Infinity", "1e999", "0x1p4", "1_0", "1,5", "12-103", "d5", "5 m"} {
		if got, err := Number(field); err == nil {
			t.Errorf("Number(%q) = %v", field, got)
		}
	}
}

func TestScannerCountsBlankLines(t *testing.T) {
	lines := Scan("f", "\n a \n\nb\n\n")
	var seen []string
	for lines.Next() {
		seen = append(seen, lines.Errorf("%s", lines.Text()).Error())
	}
	if got := strings.Join(seen, ", "); got != "f:2: a, f:4: b" {
		t.Errorf("got %s", got)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"", "a\r\n", "\xff\xfea\x00\x00\xd8", "\xfe\xff\x00", "\xff\xfe\x00\x00\xff", "\xef\xbb\xbf\xff", "\x81\x1a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		got, err := Decode("f", raw)
		if err != nil {
			testfile.WantFault(t, err)
		} else if !utf8.ValidString(got) || strings.ContainsAny(got, "\r\x00") {
			t.Errorf("got %q", got)
		}
	})
}
