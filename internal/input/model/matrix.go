package model

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/physics"
)

var matrix = Model{
	Traits: spec.Traits{
		Name: "matrix", Measures: spec.Rows,
		Keys:  append(spec.TableKeys("physics."), "physics.jacobian", "physics.measurements", "design.experiments"),
		Check: checkMatrix,
	},
	Linear: true,
	Build:  buildRows,
	Describe: func(s Setting) string {
		return fmt.Sprintf("the %d × %d Jacobian in %s", s.Jacobian.Rows, s.Jacobian.Cols, filepath.Base(s.Physics.Jacobian))
	},
	Cost: func(s Setting, pool effort.Size) effort.Jacobian {
		entries := float64(s.Domain.Len()) * pool.Measurements
		return effort.Jacobian{Products: entries * effort.PerEntry, Bytes: 16 * entries}
	},
}

func checkMatrix(c spec.Checker) error {
	return cmp.Or(
		c.Refuse(c.Physics.Measurements == "", "without measurements", "physics", spec.TableKeys("")...),
		c.Refuse(pest.IsControl(c.Physics.Measurements), "to a control file, only to a table", "physics", "columns", "where", "missing", "ignore"),
		c.Require(true, "the model matrix needs the file of its Jacobian", "physics", "jacobian"))
}

func buildRows(s Setting, pool *catalog.Pool) (physics.Model, error) {
	rows := make([]int, len(pool.Measurements))
	for i, m := range pool.Measurements {
		rows[i] = m.Row
	}
	return physics.Linear(physics.Rows(s.Jacobian.Operator(), rows)), nil
}
