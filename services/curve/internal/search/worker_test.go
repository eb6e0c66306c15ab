package search

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPanicInATaskReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "in a task") {
			t.Errorf("recovered %s", cause)
		}
	}()
	s := &search{}
	s.runTasks(t.Context(), []task{func(*worker) { panic("in a task") }}, func() {})
}
