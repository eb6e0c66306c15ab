package search

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// task is a piece of search. What it finds may depend only on its worker's
// random numbers and on the table as the stage began.
type task func(*worker)

// stage lists tasks that can run side by side, longest first. It is called
// when the stage before it has ended.
type stage func() []task

const (
	progressTicks = 200
	vertexSteps   = cluster.NodeSteps // what a vertex costs besides its arcs
)

func (s *search) run(ctx context.Context, stages []stage) error {
	var mutex sync.Mutex
	shown := 0
	for i, stage := range stages {
		if err := ctx.Err(); err != nil {
			return err
		}
		tasks, done := stage(), 0
		if len(tasks) == 0 {
			continue
		}
		s.runTasks(ctx, tasks, func() {
			mutex.Lock()
			defer mutex.Unlock()
			done++
			tick := int(progressTicks * (int64(i)*int64(len(tasks)) + int64(done)) / (int64(len(stages)) * int64(len(tasks))))
			if s.Progress != nil && tick > shown {
				shown = tick
				s.Progress(tick, progressTicks)
			}
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		s.progress += s.best.update(&s.posted.table)
	}
	if s.Progress != nil && shown < progressTicks {
		s.Progress(progressTicks, progressTicks)
	}
	return nil
}

// runTasks shares tasks among the threads, of which the caller's is the first.
func (s *search) runTasks(ctx context.Context, tasks []task, finished func()) {
	var next atomic.Int64
	var failure atomic.Pointer[panicked]
	work := func(w *worker) {
		defer func() {
			if cause := recover(); cause != nil && cause != (cancelled{}) {
				failure.CompareAndSwap(nil, &panicked{fmt.Sprint(cause), debug.Stack()})
			}
		}()
		for i := int(next.Add(1) - 1); i < len(tasks); i = int(next.Add(1) - 1) {
			w.begin(s.tasks + i)
			tasks[i](w)
			s.spent.Add(w.steps)
			finished()
		}
	}
	threads := max(1, min(s.Threads, len(tasks)))
	for len(s.workers) < threads {
		s.workers = append(s.workers, newWorker(ctx, s))
	}
	var others sync.WaitGroup
	for _, w := range s.workers[1:threads] {
		others.Go(func() { work(w) })
	}
	work(s.workers[0])
	others.Wait()
	if first := failure.Load(); first != nil {
		panic(fmt.Sprintf("%s\n%s", first.cause, first.stack))
	}
	s.tasks += len(tasks)
}

// panicked carries a task's panic to the caller's goroutine, where it can be recovered.
type panicked struct {
	cause string
	stack []byte
}

// cancelled unwinds a worker from any depth, which spares every inner loop an error path.
type cancelled struct{}

// worker is one thread's scratch space. Each part is made when first needed.
type worker struct {
	*search
	ctx       context.Context
	task      int
	source    rand.PCG
	random    *rand.Rand
	steps     int64 // spent on this task; a step is about one look at an edge
	nextCheck int64
	gains     []gain
	posts     int       // that had gains
	loaded    []int32   // for [worker.curveMembers]
	listed    []bool    // all false between uses
	supports  []support // all zero between peels

	labelLinks *graph.Links
	forest     forest
	queue      bucketQueue
	sets       map[*level]*greedySet
	shrinker   *shrinker
	grouping   *cluster.Clusterer
	walker     *walker
}

func newWorker(ctx context.Context, s *search) *worker {
	w := &worker{search: s, ctx: ctx, sets: map[*level]*greedySet{}}
	w.random = rand.New(&w.source)
	return w
}

func (w *worker) begin(task int) {
	w.task, w.steps, w.nextCheck = task, 0, 0
	w.source.Seed(mix(w.Seed), mix(uint64(task)))
	w.spend(0)
}

// spend counts steps, and abandons the task once the search is cancelled.
func (w *worker) spend(steps int) {
	if w.steps += int64(steps); w.steps >= w.nextCheck {
		w.checkContext()
	}
}

func (w *worker) checkContext() {
	w.nextCheck = w.steps + stepsPerCheck
	if w.ctx.Err() != nil {
		panic(cancelled{})
	}
}

// offer notes a connected set if it beats the table.
func (w *worker) offer(head, size int32, score community.Score) {
	if w.best.beatenBy(size, score) {
		w.gains = append(w.gains, gain{head, size, score})
	}
}

// post hands in the noted sets.
func (w *worker) post(by method, list lister) {
	if len(w.gains) == 0 {
		return
	}
	w.posts++
	w.posted.post(w.task, by, w.gains, list)
	w.gains = w.gains[:0]
}

// curveMembers lists the curve's set of size k. It is valid until the next call.
func (w *worker) curveMembers(k int) []int32 {
	w.loaded = w.best.chains[k].appendMembers(w.loaded[:0], k)
	w.spend(k)
	return w.loaded
}

// oneIn is true once in n times.
func (w *worker) oneIn(n int) bool { return w.random.IntN(n) == 0 }

// anyScale draws from low to high, both positive and included, with every octave about as likely.
func (w *worker) anyScale(low, high int) int {
	if high <= low {
		return high
	}
	from := low << w.random.IntN(bits.Len(uint((high-1)/low)))
	return from + w.random.IntN(min(2*from, high)-from+1)
}

// mix is the SplitMix64 scrambler.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
