//go:build gdal

package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestFromGDALToGDAL(t *testing.T) {
	testscript.Run(t, scriptParams(filepath.Join("testdata", "gdal")))
}
