package pipeline

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAJobGivesWayToABacklogButNotForEver(t *testing.T) {
	for name, c := range map[string]struct {
		waiting          uint64
		lasts, age, want time.Duration
	}{
		"one version's jobs":    {JobWindow, time.Minute, 0, 0},
		"a burst":               {1000, 5 * time.Second, 0, 5*time.Second + backlogLasts},
		"always behind":         {1000, time.Minute, 0, longestGivingWay},
		"a job that has waited": {1000, time.Minute, longestGivingWay - time.Second, time.Second},
		"a broker's fast clock": {1000, time.Minute, -time.Hour, longestGivingWay},
	} {
		synctest.Test(t, func(t *testing.T) {
			var b backlog
			began, ended := time.Now(), make(chan struct{})
			b.see(c.waiting)
			go func() {
				defer close(ended)
				for time.Since(began) < c.lasts {
					time.Sleep(100 * time.Millisecond)
					b.see(c.waiting)
				}
			}()
			b.giveWay(t.Context(), began.Add(-c.age))
			if waited := time.Since(began); waited != c.want {
				t.Errorf("%s: waited %v, want %v", name, waited, c.want)
			}
			<-ended
		})
	}
}
