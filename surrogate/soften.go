package surrogate

// Soften makes a scorer of G or E give a stand-in that has no plateaus, and on which a
// search can set out. A share of 0, and a scorer of another criterion, change nothing.
//
// For G it is the level above which the target's variances stand by the given share
// of it, on average, which is below G. For E, whatever the share, it is the root of the
// summed squares of the variances of the leading patterns.
func (s *Scorer) Soften(share float64) {
	if c, ok := s.criterion.(interface{ softened(share float64) criterion }); ok && share > 0 {
		s.forget()
		s.direct, s.criterion = nil, c.softened(share)
	}
}
