package feed

import "time"

const (
	// batchDelay is the longest that a row of a slow stream waits for company. Longer means fewer versions, later.
	batchDelay = 100 * time.Millisecond
	// settingsDelay is the longest that the window and options wait for a stream's first line.
	settingsDelay = time.Second
	// lastWords is how long an interrupted feed has to send what it has read.
	lastWords = 500 * time.Millisecond

	// mostAhead is how many batches may be stored before their fate is asked for. More saves
	// round trips, but after a rejection all those that followed it are sent again.
	mostAhead = 16

	// skipsShown rows are each shown, and after them one in every skipNotePeriod.
	skipsShown     = 10
	skipNotePeriod = time.Second
	lateNotePeriod = 10 * time.Second

	// keptCursors leaves other producers some of the 2,048 that a graph may have.
	keptCursors = 2000
	// eventDepth is the deepest nesting in a user's event.
	eventDepth = 64
)
