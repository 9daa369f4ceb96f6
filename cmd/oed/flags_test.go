package main

import (
	"strings"
	"testing"
)

func TestSizeFlag(t *testing.T) {
	for text, want := range map[string]sizeFlag{
		"4GB": 4e9, "4 gb": 4e9, "1.5G": 1.5e9, "512MiB": 512 << 20, "2000000": 2e6,
		"": 0, "4": 0, "-1GB": 0, "lots": 0, "4 parsecs": 0, "10EB": 0, "NaN": 0,
	} {
		var got sizeFlag
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d and error %v, want %d", text, got, err, want)
		}
	}
}

func TestBarShowsEachStageAndLeavesAnEmptyLine(t *testing.T) {
	var screen strings.Builder
	b := &bar{terminal: &screen}
	b.report("first", 0, 3)
	b.report("first", 3, 3)
	b.report("empty", 0, 0)
	b.report("second", 0, 7)
	b.clear()
	shown := screen.String()
	for _, want := range []string{"first", "0/3", "second", "0/7"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q was not shown in %q", want, shown)
		}
	}
	if !strings.HasSuffix(shown, " \r") || strings.Contains(shown, "\n") {
		t.Errorf("the line is not wiped in %q", shown)
	}
}

func TestMessagesCarryNoControlCharacters(t *testing.T) {
	var stderr strings.Builder
	(&app{stderr: &stderr}).say("name %s\nnext", "\x1b[2Jx\r")
	if got, want := stderr.String(), "name \uFFFD[2Jx\uFFFD\nnext\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
