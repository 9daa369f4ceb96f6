package study

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/results"
)

// format is the version of what is stored. Every later program opens it.
const format = 1

// The folders of a store.
const (
	runsFolder   = "runs"
	trialsFolder = "trials"
	slurmFolder  = "slurm"
)

// A store is the output folder of a study.
type store struct{ dir string }

// An envelope wraps every stored file. It stays the same in all versions, so that
// a file from a later one can be told from a damaged one.
type envelope struct {
	Format  int             `json:"format"`
	ID      string          `json:"id"`
	SHA256  string          `json:"sha256"`
	Content json.RawMessage `json:"content"`
}

func (e envelope) checksum() string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%d %s %s", e.Format, e.ID, e.Content)))
}

func (s store) path(folder, id string) string { return filepath.Join(s.dir, folder, id+".json") }

func (s store) write(folder, id string, content any) (err error) {
	e := envelope{Format: format, ID: id}
	if e.Content, err = json.Marshal(content); err != nil {
		return err
	}
	e.SHA256 = e.checksum()
	data, err := json.Marshal(e)
	if err != nil {
		return err
	}
	return safefile.WriteBytes(s.path(folder, id), append(data, '\n'))
}

// read returns a file's content, or nil if the file is absent or damaged.
func read[T any](s store, folder, id string) (*T, error) {
	data, err := os.ReadFile(s.path(folder, id))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	e := decode[envelope](data)
	if e == nil || e.ID != id || e.SHA256 != e.checksum() {
		return nil, nil
	}
	if e.Format > format {
		return nil, fault.At(s.path(folder, id), 0, "a later version of oed stored this in format %d, and this one reads up to %d; update oed, or choose another folder with --out", e.Format, format)
	}
	return decode[T](e.Content), nil
}

// decode returns nil for what is not the JSON of a T.
func decode[T any](data []byte) *T {
	value := new(T)
	if json.Unmarshal(data, value) != nil {
		return nil
	}
	return value
}

// A record is the content of a run's file.
type record struct {
	Run results.Run `json:"run"`
	// Peers is equal for design runs whose designs can stand in for each other.
	Peers string `json:"peers,omitempty"`
	// Edition is that of the program which ran it.
	Edition int `json:"edition,omitempty"`
}

// edition rises when results are corrected in ways that a run's ID does not show.
const edition = 1

// outdated reports whether a run was done before such a correction.
func (r record) outdated() bool { return r.Run.Status == results.Done && r.Edition < edition }

// record returns how a job ended, which may be that it has not.
func (s store) record(j job) (record, error) {
	stored, err := read[record](s, runsFolder, j.ID)
	r := record{Run: results.Run{Status: results.Missing}}
	if stored != nil {
		r = *stored
	}
	// Another study may have reached the same scenario by other settings.
	r.Run.ID, r.Run.Set = j.ID, j.Variant.values()
	return r, err
}

// abandoned is the age at which a temporary file can no longer be in use.
const abandoned = time.Hour

// sweep removes what killed processes left half written. It is only tidying.
func (s store) sweep() {
	for _, folder := range []string{".", runsFolder, trialsFolder, slurmFolder} {
		entries, _ := os.ReadDir(filepath.Join(s.dir, folder))
		for _, entry := range entries {
			if !safefile.IsTemporary(entry.Name()) {
				continue
			}
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandoned {
				_ = os.Remove(filepath.Join(s.dir, folder, entry.Name()))
			}
		}
	}
}
