package scenarios

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/prior"
)

// A Summary says what was understood of a scenario.
type Summary struct {
	Name     string
	Seed     uint64
	Model    string       // the value of physics.model
	Domain   prior.Domain // without the sites that joined it
	Unknowns []string     // their names, where they have any
	Depth    bool         // the last axis points down
	// Surface holds the x and elevation of the corners of the ground that the grid hangs from, or is nil.
	Surface []prior.Point

	Labels Labels

	Target, Excluded []Outline
	Within           []Outline // where new sites must lie
	Facts            []Fact    // the assumptions, in words
	Warnings         []string  // for every command to show

	// Until tells that the design's size follows from an accuracy.
	Until bool
	// Across has the values of the keys of design.across under each setting.
	Across []map[string]json.RawMessage

	Resolved json.RawMessage // the scenario with defaults and overrides
	Inputs   []Input         // the scenario file first
	// Hash covers Resolved and the contents of the files that it names. PoolHash
	// is equal for scenarios that differ only in their name and their search.
	Hash, PoolHash string
}

// Summary returns what was understood.
func (s *Scenario) Summary() Summary { return s.summary }

// warn adds a warning, once. It is for use while loading.
func (s *Scenario) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(s.summary.Warnings, warning) {
		s.summary.Warnings = append(s.summary.Warnings, warning)
	}
}

func (s *Scenario) summarize() (err error) {
	s.warnOfGround()
	s.warnOfBoundingBox()
	s.warnOfMistakes()
	s.warnOfVariants()
	var target area
	for _, part := range s.target {
		target = append(target, part.Region)
	}
	s.summary = Summary{
		Name: s.spec.Name, Seed: s.spec.Seed, Model: s.spec.Physics.Model,
		Domain: s.unknowns.Domain, Unknowns: s.unknowns.Names, Depth: s.spec.Domain.Downward(),
		Surface: s.rules.Surface.Points(),
		Target:  target.outlines(), Excluded: s.excluded.outlines(), Within: s.within.outlines(), Labels: s.labels,
		Until: s.accuracy() != nil, Across: s.settings(), Facts: s.facts(), Warnings: slices.Clip(s.summary.Warnings),
	}
	if s.summary.Inputs, err = s.files.inputs(); err != nil {
		return err
	}
	if s.summary.Resolved, err = json.Marshal(s.spec); err != nil {
		return err
	}
	pool := *s.spec
	pool.Name, pool.Field, pool.Design = "", spec.Field{}, spec.Design{Base: pool.Design.Base, Within: pool.Design.Within} // which clips grids of sites
	pool.Design.ReceiversPerSource = min(s.spec.Design.ReceiversPerSource, 1)                                              // which sets the base apart
	poolJSON, err := json.Marshal(pool)
	s.summary.Hash = s.hash(s.summary.Resolved, func(string) bool { return true })
	s.summary.PoolHash = s.hash(poolJSON, func(key string) bool {
		return !strings.HasPrefix(key, "design.") || strings.HasPrefix(key, "design.within")
	})
	return err
}

// hash covers some settings and the files of the keys that count.
func (s *Scenario) hash(settings []byte, counts func(key string) bool) string {
	digest := sha256.New()
	digest.Write(settings)
	digest.Write([]byte(s.revision()))
	for _, file := range s.files.read {
		if counts(file.key) {
			digest.Write([]byte(file.SHA256))
		}
	}
	return hex.EncodeToString(digest.Sum(nil))
}
