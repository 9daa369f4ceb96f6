// Package safefile writes files that are either whole or untouched, under names
// that stay inside their folder.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// ErrDiskFull marks a write that failed for lack of space or quota.
var ErrDiskFull = errors.New("the disk is full")

// Write replaces the file at path with what fill writes, and makes the folders
// that lead to it. Readers see the old file or the new one, never a part, and the
// new one is on the disk when Write returns. After an error the old file is as it
// was.
func Write(path string, fill func(io.Writer) error) error {
	err := replace(path, fill)
	switch {
	case err == nil:
		return nil
	case isFull(err):
		return fmt.Errorf("cannot write %s: %w; what was stored before is unharmed, so free some space and run again", path, ErrDiskFull)
	}
	// The system's error would name the temporary file, which is gone.
	if system, ok := errors.AsType[*fs.PathError](err); ok && IsTemporary(system.Path) {
		err = system.Err
	} else if system, ok := errors.AsType[*os.LinkError](err); ok {
		err = system.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// WriteBytes is Write for contents that are at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// IsTemporary reports whether path names a file that Write is filling, or was
// filling when its process was killed.
func IsTemporary(path string) bool {
	matched, _ := filepath.Match(".oed-*.tmp", filepath.Base(path))
	return matched
}

func replace(path string, fill func(io.Writer) error) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	// Unlike os.CreateTemp, this leaves the permissions to the user's umask.
	temporary := filepath.Join(folder, ".oed-"+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = fillAndClose(file, fill); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one that matters
		return err
	}
	syncFolder(folder)
	return nil
}

func fillAndClose(file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<16)
	err := fill(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	return err
}

// syncFolder makes a rename durable where the system can: Windows and some
// network file systems cannot sync a folder.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func isFull(err error) bool {
	code, ok := errors.AsType[syscall.Errno](err)
	if !ok {
		return false
	}
	if runtime.GOOS == "windows" {
		const handleDiskFull, diskFull = 39, 112
		return code == handleDiskFull || code == diskFull
	}
	return code == syscall.ENOSPC || code == syscall.EDQUOT
}
