package bus

import "testing"

func TestOldServersAreRefused(t *testing.T) {
	for version, accepted := range map[string]bool{"1.4.1": false, "2.9.10": false, "2.10.29": false, "2.11.0": true, "2.15.3-RC.1": true, "3.0.0": true} {
		if err := checkServerVersion(version); (err == nil) != accepted {
			t.Errorf("%s: %v", version, err)
		}
	}
}
