package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"maps"
	"testing"
	"testing/fstest"
)

var staged = fstest.MapFS{
	"oed-x/oed":       {Data: []byte("program"), Mode: 0o666},
	"oed-x/docs/a.md": {Data: []byte("page"), Mode: 0o777},
}

func TestTarMakesOnlyTheProgramExecutable(t *testing.T) {
	archive, err := tarred(staged, "oed-x/oed")
	if err != nil {
		t.Fatal(err)
	}
	plain, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		t.Fatal(err)
	}
	modes := map[string]int64{}
	for r := tar.NewReader(plain); ; {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			t.Fatal(err)
		}
		modes[header.Name] = header.Mode
	}
	if want := map[string]int64{"oed-x/oed": 0o755, "oed-x/docs/a.md": 0o644}; !maps.Equal(modes, want) {
		t.Errorf("modes are %v, want %v", modes, want)
	}
}

func TestZipHoldsEveryFile(t *testing.T) {
	archive, err := zipped(staged)
	if err != nil {
		t.Fatal(err)
	}
	r, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range staged {
		if got, err := fs.ReadFile(r, name); err != nil || !bytes.Equal(got, want.Data) {
			t.Errorf("%s holds %q (%v), want %q", name, got, err, want.Data)
		}
	}
}
