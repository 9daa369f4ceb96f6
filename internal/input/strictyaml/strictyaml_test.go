package strictyaml

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/fault"
)

type settings struct {
	Name  string             `json:"name,omitzero"`
	Seed  uint64             `json:"seed,omitzero"`
	Count int                `json:"count,omitzero" min:"1" max:"1e4"`
	Sizes OneOrMore[float64] `json:"sizes,omitzero" above:"0"`
	Mode  string             `json:"mode,omitzero" oneof:"fast exact"`
	On    bool               `json:"on,omitzero"`
	Part  part               `json:"part,omitzero"`
	Parts Map[part]          `json:"parts,omitzero"`
	Vary  Map[Value]         `json:"vary,omitzero"`
}

type part struct {
	Width float64 `json:"width" required:"true"`
	Depth float64 `json:"depth,omitzero"`
}

// decoded returns the settings as JSON, or the error's message.
func decoded(text string, set ...string) string {
	doc, err := Parse("f", text)
	for _, assignment := range set {
		if err == nil {
			err = doc.Set(assignment, "flag")
		}
	}
	var s settings
	if err == nil {
		err = doc.Decode(&s)
	}
	if err != nil {
		return err.Error()
	}
	out, _ := json.Marshal(s)
	return string(out)
}

func TestDecode(t *testing.T) {
	for text, want := range map[string]string{
		"sizes: [1e-3, 5E+2, .5, 1., 1_000]":    `{"sizes":[0.001,500,0.5,1,1000]}`,
		"sizes: 2":                              `{"sizes":[2]}`,
		"count: 010":                            `{"count":10}`,
		"count: 1e3":                            `{"count":1000}`,
		"seed: 18446744073709551615":            `{"seed":18446744073709551615}`,
		"name: 2024\nmode: Exact\non: yes":      `{"name":"2024","mode":"exact","on":true}`,
		"name:\ncount: ~":                       `{}`,
		"---\nname: a\n---\n":                   `{"name":"a"}`,
		"parts: {z: {width: 1}, a: {width: 2}}": `{"parts":{"z":{"width":1},"a":{"width":2}}}`,
		"part:\n\twidth: 1\n\tdepth: 2":         `{"part":{"width":1,"depth":2}}`,
		"part:\n\u00a0\u00a0width: 1":           `{"part":{"width":1}}`,
		"vary: {a.b: [.5, '7', x, {k: true}]}":  `{"vary":{"a.b":[0.5,"7","x",{"k":true}]}}`,

		"part: &p {width: 1, depth: 2}\nparts: {a: {<<: *p, depth: 3}}": `{"part":{"width":1,"depth":2},"parts":{"a":{"width":1,"depth":3}}}`,
	} {
		if got := decoded(text); got != want {
			t.Errorf("%q\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	laughs := "a0: &a0 [1, 1]\n"
	for i := range 8 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s1]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
	}
	var wide strings.Builder
	for i := range 2001 {
		fmt.Fprintf(&wide, "k%d: 1\n", i)
	}
	for text, want := range map[string]string{
		wide.String():                     "f:1: 2001 keys stand side by side",
		"# nothing":                       "f: the file is empty",
		"x,y\n1,2":                        `f:1: expected lines of the form "key: value"`,
		"name: a\n---\nname: b":           "f:2: a second YAML document",
		"name: a\nsizes: [1, 2\ncount: 3": "f:2: not valid YAML: a list that opens with [",
		"name: a\n  count: 3":             "f:2: not valid YAML: a key is indented too far",
		"name: a\ncount 3\non: true":      "f:2: not valid YAML: a key lacks its colon",
		"name: \"C:\\my\\site\"":          "f:1: not valid YAML: write a path with backslashes",
		"name: \"data\\table\"":           `f:1: name: "data\table" holds a control character`,
		"name: !include x":                `f:1: the tag "!include" means nothing`,
		"name: a\nwidth: 1":               `f:2: unknown key "width"; the nearest known key is "sizes", and "width" is a key of part`,
		"part: {width:1}":                 `f:1: part: unknown key "width:1"; the nearest known key is "width"; a colon needs a space`,
		"part: {width: 0,5}":              `f:1: part: unknown key "5"; write decimals with a point`,
		"part:\n  width: 0,5":             `f:2: part.width: expected a number, found "0,5"; write decimals with a point`,
		"part: {width: 1e999}":            `f:1: part.width: "1e999" is not a finite number`,
		"part: {width: 0x10}":             `f:1: part.width: expected a number`,
		"name: a\npart: {depth: 1}":       "f:2: part.width: missing; give a number",
		"part: 3":                         `f:1: part: expected keys with values (width, depth), found "3"`,
		"count: 2.5":                      "f:1: count: expected a whole number",
		"count: 0":                        "f:1: count: must be at least 1, not 0",
		"seed: -1":                        "f:1: seed: must not be negative",
		"sizes:\n- 1\n-\n":                "f:3: sizes[1]: expected a number, found nothing",
		"on: maybe":                       "f:1: on: expected true or false",
		"a: &a [*a]":                      "f:1: values and aliases are nested more than 32 deep",

		"parts:\n  a:\n\twidth: 1":               "f:3: the indentation mixes tabs and spaces",
		"a: " + strings.Repeat("[", 20000):       "f:1: not valid YAML: values are nested more than 32 deep",
		"name: " + strings.Repeat("a", MaxBytes): "f: the file is larger than the limit",
		laughs:                                   "f:1: the file holds more than the limit of 1000000 values",
	} {
		if got := decoded(text); !strings.HasPrefix(got, want) {
			t.Errorf("%.60q\ngot  %s\nwant %s…", text, got, want)
		}
	}
}

func TestSet(t *testing.T) {
	const text = "sizes: [1, 2]\nparts: {a: &p {width: 1}, v1.2: *p}"
	const parts = `"parts":{"a":{"width":1},"v1.2":{"width":1}}}`
	for assignment, want := range map[string]string{
		"sizes.1=5":          `{"sizes":[1,5],` + parts,
		"sizes[2]=3":         `{"sizes":[1,2,3],` + parts,
		"sizes=null":         `{` + parts,
		"name=a=b":           `{"name":"a=b","sizes":[1,2],` + parts,
		"part.width=4":       `{"sizes":[1,2],"part":{"width":4},` + parts,
		"parts.v1.2.width=9": `{"sizes":[1,2],"parts":{"a":{"width":1},"v1.2":{"width":9}}}`,
		"parts.a=null":       `{"sizes":[1,2],"parts":{"v1.2":{"width":1}}}`,
		"sizes.0=-1":         `flag: sizes[0]: must be above 0, not -1`,
		"sizes.x=1":          `flag: sizes.x: "x" is no index of a list of 2; items count from 0`,
		"sizes=[1":           `flag: sizes: not valid YAML: a list that opens with [ lacks a comma or its closing ]`,
		"part..width=1":      `flag: part..width: the key path has an empty step`,
	} {
		if got := decoded(text, assignment); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", assignment, got, want)
		}
	}
	if got, want := decoded("sizes: 1", "sizes.1=2"), "flag: sizes.1: there is no list with an item 1; set the whole list"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLocate(t *testing.T) {
	doc, err := Parse("f", "name: a\npart:\n  width: 1\nsizes:\n  - 1\n  - 2\n")
	if err != nil {
		t.Fatal(err)
	}
	for want, err := range map[string]error{
		"f:3: part.width: bad":          fault.Key("part.width", "bad"),
		"f:2: part.depth: bad":          fault.Key("part.depth", "bad"),
		"f:6: sizes[1]: bad":            fault.Key("sizes[1]", "bad"),
		"f: count: bad":                 fault.Key("count", "bad"),
		"f:1: name: while reading: bad": fmt.Errorf("while reading: %w", fault.Key("name", "bad")),
		"other:7: bad":                  fault.At("other", 7, "bad"),
		"plain":                         errors.New("plain"),
	} {
		if got := doc.Locate(err).Error(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add("part: &p {width: 1}\nparts: {a: {<<: [*p]}}\nvary: {x: [1, {y: z}]}", "sizes[0]=1")
	f.Add("part:\n\twidth: 1e-3", "parts.a.width=2")
	f.Fuzz(func(t *testing.T, text, assignment string) {
		doc, err := Parse("f", text)
		if err == nil {
			err = doc.Set(assignment, "flag")
		}
		var s settings
		if err == nil {
			err = doc.Decode(&s)
		}
		if err == nil {
			_, err = json.Marshal(s)
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is no fault", err)
		}
	})
}
