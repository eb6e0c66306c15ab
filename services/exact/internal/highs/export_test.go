package highs

// AwaitRelease waits, after Close, until nothing is left running.
func (s *Solver) AwaitRelease() { <-s.released }
