package report

import (
	"regexp"
	"strings"
	"testing"
)

func TestTheFirstPartComesBeforeTheAppendix(t *testing.T) {
	page := Page{
		Answer: "It is 1.5e-10, or 3.2 <mg>/l.", Notes: []string{"note"}, Remarks: []string{"remark"}, Units: []string{"<mg>/l"},
		Sections: []Section{{Title: "Later", Code: "b"}, {Title: "First", Code: "a", Front: true}},
	}
	var text, html strings.Builder
	if page.WriteText(&text) != nil || page.WriteHTML(&html) != nil {
		t.Fatal("cannot write the page")
	}
	for _, got := range []string{text.String(), html.String()} {
		if !regexp.MustCompile(`(?s)It is.*note.*First.*Appendix.*remark.*Later`).MatchString(got) {
			t.Errorf("the order is wrong in\n%s", got)
		}
	}
	if want := `<span class="whole">1.5e-10</span>, or <span class="whole">3.2 &lt;mg&gt;/l</span>.`; !strings.Contains(html.String(), want) {
		t.Errorf("no %s in\n%s", want, &html)
	}
}
