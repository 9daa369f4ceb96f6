// Package text opens users' files, and decodes those that hold text.
//
// Every error is a fault that names the file. Decoded text is UTF-8 with "\n" at
// the ends of lines, however it was saved.
package text

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// Limits on a data file, in bytes.
const (
	MaxSize       = 1e9  // text
	MaxBinarySize = 64e9 // a binary matrix, which is read as a stream
)

// Open opens a regular file of at most limit bytes, and returns its size. Pipes
// and devices are refused: they may never end, and inputs are read twice, once
// for their hash.
func Open(path string, limit int64) (*os.File, int64, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, unreadable(path, err)
	case info.IsDir():
		return nil, 0, fault.At(path, 0, "this is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, 0, fault.At(path, 0, "this is a pipe or a device, not a file")
	case info.Size() > limit:
		return nil, 0, fault.At(path, 0, "the file has %s, and the limit is %s",
			memory.Format(float64(info.Size())), memory.Format(float64(limit)))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, unreadable(path, err)
	}
	return file, info.Size(), nil
}

// Bytes returns the contents of a file of at most limit bytes.
func Bytes(path string, limit int64) ([]byte, error) {
	file, size, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if err := Fits(path, "reading the file", 2*float64(size)); err != nil {
		return nil, err
	}
	raw := make([]byte, size)
	if _, err := io.ReadFull(file, raw); err != nil {
		return nil, unreadable(path, err)
	}
	return raw, nil
}

// Read returns the decoded text of a file of at most limit bytes.
func Read(path string, limit int64) (string, error) {
	raw, err := Bytes(path, limit)
	if err != nil {
		return "", err
	}
	return Decode(path, raw)
}

// Hash returns the SHA-256 of a file, in hexadecimal.
func Hash(path string) (string, error) {
	file, _, err := Open(path, MaxBinarySize)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return "", unreadable(path, err)
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

// Fits is memory.Check for a need that the file at path causes.
func Fits(path, what string, bytes float64) error {
	if err := memory.Check("", what, bytes); err != nil {
		return fault.At(path, 0, "%v", err)
	}
	return nil
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.At(path, 0, "there is no such file")
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		err = system.Err
	}
	return fault.At(path, 0, "cannot read the file: %w", err)
}
