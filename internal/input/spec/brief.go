package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/strictyaml"
)

// Until is the accuracy that a design must reach.
type Until struct {
	Std        float64 `json:"std,omitzero" above:"0" doc:"The root of the mean variance over the target, or the standard deviation of the prediction."`
	MaxStd     float64 `json:"max_std,omitzero" above:"0" doc:"The largest standard deviation over the target."`
	Prediction string  `json:"prediction,omitzero" doc:"The prediction that std is of."`
}

// maxSettings bounds design.across, whose work grows with their square.
const maxSettings = 64

// sameForAll are the sections that design.across cannot vary.
var sameForAll = []string{"design", "layouts", "name", "version", "field", "seed"}

func (c Checker) brief() error {
	if c.doc.Has("design.until") {
		if err := cmp.Or(
			c.Refuse(c.Design.Until.Prediction != "", "to a prediction, which has one standard deviation: give std", "design.until", "max_std"),
			c.exactlyOne("design.until", "std", "max_std"),
		); err != nil {
			return err
		}
	}
	if !c.doc.Has("design.across") {
		return c.Refuse(true, "without design.across", "design", "combine")
	}
	count := 1
	for _, axis := range c.Design.Across {
		section, _, _ := strings.Cut(strings.ReplaceAll(strings.TrimSpace(axis.Key), "[", "."), ".")
		switch count *= len(axis.Value); {
		case slices.Contains(sameForAll, section):
			return c.doc.Errorf("design.across", "%s is the same under every setting: vary assumptions, such as prior.length or noise.std", axis.Key)
		case count == 0:
			return c.doc.Errorf("design.across", "%s has no values", axis.Key)
		case count > maxSettings:
			return c.doc.Errorf("design.across", "there are more than %d combinations of its values", maxSettings)
		}
	}
	if len(c.Design.Across) == 0 {
		return c.doc.Errorf("design.across", "give the values of each key to vary, such as {prior.length: [10, 20, 40]}")
	}
	return nil
}

// Combinations lists every choice of one value for each key, with the last key changing fastest.
func Combinations(axes strictyaml.Map[[]strictyaml.Value]) []strictyaml.Map[strictyaml.Value] {
	all := []strictyaml.Map[strictyaml.Value]{nil}
	for _, axis := range axes {
		var longer []strictyaml.Map[strictyaml.Value]
		for _, chosen := range all {
			for _, value := range axis.Value {
				longer = append(longer, append(slices.Clip(chosen), strictyaml.Entry[strictyaml.Value]{Key: axis.Key, Value: value}))
			}
		}
		all = longer
	}
	return all
}
