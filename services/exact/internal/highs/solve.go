package highs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/tetratelabs/wazero/api"
)

// DefaultMaxMemory caps one solve.
const DefaultMaxMemory = 512 << 20

// overtime is how long HiGHS may overrun its time limit before it is stopped, which loses its bound.
const overtime = 500 * time.Millisecond

// Model is a mixed-integer program to maximise. A missing bound is an infinity.
type Model struct {
	Gain, Lower, Upper []float64 // by column
	Integer            []int32   // by column: 1 for an integer, else 0

	RowLower, RowUpper []float64
	RowStart           []int32 // where each row's terms begin in Column and Value
	Column             []int32
	Value              []float64
}

// Options limit a solve. The gaps are always zero, so a finished solve is a proof.
type Options struct {
	TimeLimit time.Duration     // none if zero; it starts after compilation
	MaxMemory int64             // in bytes; DefaultMaxMemory if zero
	Settings  map[string]string // HiGHS's own options, by name
}

// Result is what a solve found, within HiGHS's floating-point tolerances.
type Result struct {
	// Finished is false when time, memory or another limit ran out.
	Finished bool
	// Values is the best solution by column, or nil without one.
	Values    []float64
	Objective float64
	// Bound is at least the objective of every solution above the floor. It may be infinite.
	Bound float64
}

// Solve looks for the best solution whose objective is above floor, which may be
// minus infinity. A finished result without values proves that there is none.
func (s *Solver) Solve(ctx context.Context, m *Model, floor float64, options Options) (Result, error) {
	result, err := s.run(ctx, options, func(in *instance) {
		// HiGHS applies objective_bound to minimisation only.
		const rowwise, minimise = 2, 1
		cost := make([]float64, len(m.Gain))
		for i, gain := range m.Gain {
			cost[i] = -gain
		}
		in.must("Highs_passMip", uint64(len(cost)), uint64(len(m.RowStart)), uint64(len(m.Value)), rowwise, minimise, 0,
			put(in, cost), put(in, m.Lower), put(in, m.Upper), put(in, m.RowLower), put(in, m.RowUpper),
			put(in, m.RowStart), put(in, m.Column), put(in, m.Value), put(in, m.Integer))
		in.must("Highs_setDoubleOptionValue", in.text("objective_bound"), api.EncodeF64(-floor))
	}, -1)
	if result.Objective <= floor {
		result.Values = nil
	}
	result.Bound = max(result.Bound, floor)
	return result, err
}

// SolveLP solves a maximisation that is written in CPLEX LP format.
func (s *Solver) SolveLP(ctx context.Context, text []byte, options Options) (Result, error) {
	return s.run(ctx, options, func(in *instance) {
		in.input = text
		in.must("Highs_readModel", in.text(inputName))
	}, 1)
}

// run solves what load passes in. Sign turns HiGHS's objective into the caller's.
func (s *Solver) run(ctx context.Context, options Options, load func(*instance), sign float64) (Result, error) {
	if err := s.Ready(ctx); err != nil {
		return Result{}, err
	}
	if !s.enter() {
		return Result{}, ErrClosed
	}
	defer s.users.Done()
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer context.AfterFunc(s.life, func() { stop(ErrClosed) })()
	if limit := options.TimeLimit; limit > 0 {
		defer time.AfterFunc(max(limit, limit+overtime), func() { stop(errOvertime) }).Stop()
	}

	in, err := s.program.instantiate(running, cmp.Or(options.MaxMemory, DefaultMaxMemory))
	if err != nil {
		return Result{}, err
	}
	defer in.close()
	in.configure(options)
	load(in)
	in.must("Highs_run")
	result := in.result(sign)
	switch {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case errors.Is(in.err, ErrClosed):
		return Result{}, ErrClosed
	case errors.Is(in.err, errOutOfMemory), errors.Is(in.err, errOvertime):
		return Result{Bound: math.Inf(1)}, nil
	case in.err != nil:
		return Result{}, in.err
	}
	return result, nil
}

func (in *instance) configure(options Options) {
	in.setOption("output_flag", "false")
	in.setOption("threads", "1")
	in.setOption("mip_rel_gap", "0")
	in.setOption("mip_abs_gap", "0")
	if options.TimeLimit > 0 {
		in.setOption("time_limit", strconv.FormatFloat(options.TimeLimit.Seconds(), 'f', -1, 64))
	}
	for name, value := range options.Settings {
		in.setOption(name, value)
	}
}

// The C API's model statuses, and its mark of a feasible solution.
const (
	statusOptimal         = 7
	statusInfeasible      = 8
	statusObjectiveBound  = 11
	statusObjectiveTarget = 12
	statusTimeLimit       = 13
	statusSolutionLimit   = 16
	statusMemoryLimit     = 18

	solutionFeasible = 2
)

func (in *instance) result(sign float64) Result {
	result := Result{Bound: math.Inf(1)}
	if info[int32](in, "Highs_getIntInfoValue", "primal_solution_status") == solutionFeasible {
		result.Objective = sign * api.DecodeF64(in.call("Highs_getObjectiveValue", in.highs))
		columns := int(uint32(in.call("Highs_getNumCol", in.highs)))
		result.Values = get[float64](in, columns, func(address uint64) { in.must("Highs_getSolution", address, 0, 0, 0) })
	}
	switch status := api.DecodeI32(in.call("Highs_getModelStatus", in.highs)); status {
	case statusOptimal:
		result.Finished, result.Bound = true, result.Objective
	case statusInfeasible, statusObjectiveBound:
		result.Finished, result.Bound = true, math.Inf(-1)
	case statusTimeLimit, statusSolutionLimit, statusObjectiveTarget:
		// Before the search begins, HiGHS reports a bound of zero that means nothing.
		if bound := sign * info[float64](in, "Highs_getDoubleInfoValue", "mip_dual_bound"); bound != 0 {
			result.Bound = bound
		}
	case statusMemoryLimit:
	default:
		in.err = cmp.Or(in.err, fmt.Errorf("HiGHS ended with model status %d", status))
	}
	return result
}
