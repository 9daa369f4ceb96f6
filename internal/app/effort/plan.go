package effort

import (
	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/prior"
)

// What a search among very many samples takes: seconds on one core, and memory.
const (
	perCandidate     = 1.5e-5 // to read, join and cluster it
	perVisit         = 2e-6   // sample of the design, in a scout's look around one
	visitsPerSample  = 30
	baselineSeconds  = 1
	smallPlanSeconds = 1.5 // for the whole search on the shortlist of a small design
	candidateBytes   = 1500
)

// withoutSites returns the setup on a grid without the sites that joined it, of
// which a layout keeps only its own. Those make a product about twice as long.
func (s Setup) withoutSites() (_ Setup, slowdown float64) {
	if joined, ok := s.Domain.(*prior.Joined); ok {
		s.Domain = joined.Grid()
		return s, 2
	}
	return s, 1
}

// plan estimates a search by scouts. It returns false if the pool is not one for them.
func (s Setup) plan(pool, design Size) (Need, bool) {
	d := s.Scenario.Design
	fixed := max(design.Measurements-design.Items, 0)
	_, onGrid := s.Domain.(*prior.Grid)
	costly := criteria.Of(d.Criterion.Value()).Costly
	if !s.Scenario.AtPoints() && (onGrid || !s.Scenario.Physics.Sampled() || !s.Scenario.Prior.Spatial()) || d.Scoring == "rebuild" ||
		!sampling.Suits(int(pool.Measurements), int(fixed), int(design.Items+0.5), costly) {
		return Need{}, false
	}
	n := design.Measurements
	shortlist := n + design.Items*(float64(sampling.Alternatives(int(design.Items)))+0.25) + sampling.Landmarks
	const scores, worstSteps = 3, 80 // the design and two baselines, each with its E
	total, _ := s.covariance()
	total.Seconds += s.sweep(design, shortlist+scores*(n+worstSteps)) + (baselineSeconds+smallPlanSeconds)*s.pace().mixed() +
		visitsPerSample*design.Items*n*(perVisit*s.pace().Plain+40*n*s.perEntry()) + 4*design.Items*n*n*(n/10+shortlist)*s.perEntry()
	if costly {
		total.Seconds += s.sweep(design, 3*design.Items*worstSteps)
	}
	total.Bytes += pool.Items*candidateBytes + sampling.ScoutBytes(int(n)) + 32*shortlist*shortlist
	const lanes = 4 // the starts, and the design beside its baselines
	total.Seconds = total.Seconds/cores(lanes) + pool.Items*perCandidate*s.pace().Plain
	return s.need(total, 0, designOutput), true
}
