package refine

// pollEvery steps take well under a millisecond.
const pollEvery = 1 << 14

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

// marks is a set of nodes that empties in constant time.
type marks struct {
	stamps []uint32
	now    uint32
}

func newMarks(n int) marks { return marks{stamps: make([]uint32, n), now: 1} }

func (m *marks) has(v int32) bool { return m.stamps[v] == m.now }

// put marks v and reports whether the mark is new.
func (m *marks) put(v int32) bool {
	fresh := m.stamps[v] != m.now
	m.stamps[v] = m.now
	return fresh
}

func (m *marks) clear() {
	if m.now++; m.now == 0 {
		clear(m.stamps)
		m.now = 1
	}
}
