package refine

// meter counts steps, and stops a search at its budget or on cancellation.
type meter struct {
	done                    <-chan struct{}
	steps, budget, nextPoll int64
	stopped                 bool
}

// restart counts from zero, towards a budget. A budget of zero has no end.
func (m *meter) restart(budget int64) { m.steps, m.nextPoll, m.budget = 0, 0, budget }

// spend counts steps and reports whether the search may go on.
func (m *meter) spend(steps int) bool {
	m.steps += int64(steps)
	if m.steps >= m.nextPoll {
		m.poll()
	}
	return !m.stopped
}

func (m *meter) poll() {
	m.nextPoll = m.steps + pollEvery
	if m.budget > 0 {
		m.nextPoll = min(m.nextPoll, m.budget)
		m.stopped = m.stopped || m.steps >= m.budget
	}
	select {
	case <-m.done:
		m.stopped = true
	default:
	}
}
