package report

import (
	"strconv"
	"strings"
	"testing"
)

func text(t *testing.T, p Page) string {
	t.Helper()
	var b strings.Builder
	if err := p.WriteText(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTextAlignsWideCharactersAndDropsEmptyColumns(t *testing.T) {
	table := Table{Columns: append(Labels("name", "unused"), Numbers("x")...)}
	table.Add("井戸", "", "1.5")
	table.Add("e\u0301\x1b", "", "10.25")
	got := text(t, Page{Answer: "Yes.", Notes: []string{"Note."}, Sections: []Section{
		{Title: "Sites", Text: "Only in HTML.", Table: table}, {Title: "Empty"}, {Title: "Hidden", Table: table, HTMLOnly: true},
	}})
	want := "Yes.\n\n- Note.\n\nSites\n  name      x\n  井戸    1.5\n  e\u0301\uFFFD    10.25\n"
	if got != want {
		t.Errorf("it is\n%s\nnot\n%s", got, want)
	}
}

func TestProseWraps(t *testing.T) {
	long := strings.Repeat("word ", 60)
	facts := Table{Columns: Labels("", "")}
	facts.Add("Prior", long)
	got := text(t, Page{Answer: long, Notes: []string{long}, Sections: []Section{{Table: facts}}})
	for line := range strings.Lines(got) {
		if len(line) > textWidth+1 {
			t.Errorf("a line is too long: %q", line)
		}
	}
	if strings.Count(got, "word") != 180 || !strings.Contains(got, "\n         word") {
		t.Errorf("it is\n%s", got)
	}
}

func TestLongTablesAreCutOnlyIfAFileHasThem(t *testing.T) {
	table := Table{Columns: Numbers("n")}
	for i := range 250 {
		table.Add(strconv.Itoa(i))
	}
	if got := text(t, Page{Sections: []Section{{Front: true, Table: table}}}); !strings.HasSuffix(got, "249\n") {
		t.Errorf("it is\n%s", got)
	}
	table.Full = "all.csv"
	page := Page{Sections: []Section{{Front: true, Table: table}}}
	if got := text(t, page); !strings.HasSuffix(got, "39\n  and 210 more, in all.csv\n") {
		t.Errorf("it is\n%s", got)
	}
	var html strings.Builder
	if err := page.WriteHTML(&html); err != nil || !strings.Contains(html.String(), "And 50 more, in all.csv.") {
		t.Errorf("the error is %v, and the page\n%s", err, html.String())
	}
}

func TestHTMLEscapesEveryString(t *testing.T) {
	const s = `"><b id=x>`
	table := Table{Columns: Labels(s)}
	table.Add(s)
	var b strings.Builder
	err := Page{
		Name: s, Kind: s, Answer: s, Notes: []string{s}, Warnings: []string{s}, Footer: s, Headlines: []Headline{{s, s}},
		Sections: []Section{{Title: s, Text: s, Code: s, Table: table}},
	}.WriteHTML(&b)
	if err != nil || strings.Contains(b.String(), "<b id") || strings.Count(b.String(), "&lt;b id=x&gt;") != 15 {
		t.Errorf("the error is %v, and the page\n%s", err, b.String())
	}
}
