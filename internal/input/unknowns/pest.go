package unknowns

import (
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// readControl returns a control file's adjustable parameters, at the positions
// that its tables give them.
func readControl(path string, o Options) (*Set, error) {
	control, err := pest.ReadControl(path, o.Convention)
	if err != nil {
		return nil, err
	}
	s := &Set{path: path, Control: control, Files: control.Files, noStd: control.NoPrior}
	var at []prior.Point
	var unplaced, groups []string
	dim := 3
	for _, p := range control.Parameters {
		s.Names, s.std, at = append(s.Names, p.Name), append(s.std, p.Std), append(at, p.At)
		if math.IsNaN(p.At[0] + p.At[1]) {
			unplaced = append(unplaced, p.Name)
		}
		if math.IsNaN(p.At[2]) {
			dim = 2
		}
		if !slices.Contains(groups, p.Group) {
			groups = append(groups, p.Group)
		}
	}
	if err := s.settlePrior(o); err != nil {
		return nil, err
	}
	switch {
	case unplaced != nil && o.Spatial:
		return nil, fault.At(path, 0, "a spatial kernel needs a position for every adjustable parameter, from the columns x and y of a version-2 table, and there is none for %s", text.List(unplaced))
	case unplaced != nil:
		return s, s.withoutCoordinates(len(s.Names))
	case o.Spatial && len(groups) > 1:
		o.Warn("%s: the kernel makes one field of the parameter groups %s; if they are different properties, give prior.covariance", filepath.Base(path), text.List(groups))
	}
	return s, s.place(dim, at)
}

// settlePrior takes or reports the file of ++parcov, and passes on what bears on
// the control file's own prior if that is the scenario's.
func (s *Set) settlePrior(o Options) error {
	file, name := s.Control.PriorFile, filepath.Base(s.path)
	switch {
	case file != "" && o.OwnStd && o.Convention == pest.PESTPP:
		u, err := pest.ReadCovariance(file)
		if err != nil {
			return err
		}
		s.Files, s.priorPath = append(s.Files, u.Files...), file
		s.std, s.correlated, s.noStd = u.Select(s.Names)
		return nil
	case file != "" && o.OwnStd:
		o.Warn("%s: ++parcov(%s) is not used, and the prior is from the parameter data, as in pyEMU; give that file as prior.covariance, or set pest.convention: pestpp", name, filepath.Base(file))
	case file != "" && !sameFile(file, o.Covariance):
		o.Warn("%s: ++parcov(%s) is not used, since the scenario gives another prior", name, filepath.Base(file))
	}
	for _, note := range s.Control.PriorNotes {
		if o.OwnStd {
			o.Warn("%s", note)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func readUncertainty(path string) (*Set, error) {
	u, err := pest.ReadUncertainty(path)
	if err != nil {
		return nil, err
	}
	s := &Set{path: path, Names: u.Names, Files: u.Files}
	if s.std, s.correlated, err = u.Select(u.Names); err != nil {
		return nil, err
	}
	return s, s.withoutCoordinates(len(s.Names))
}
