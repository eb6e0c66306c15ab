package bus

import (
	"testing"

	"github.com/nats-io/nats.go/jetstream"
)

func TestOldServersAreRefused(t *testing.T) {
	for version, accepted := range map[string]bool{"1.4.1": false, "2.9.10": false, "2.10.29": false, "2.11.0": true, "2.15.3-RC.1": true, "3.0.0": true} {
		if err := checkServerVersion(version); (err == nil) != accepted {
			t.Errorf("%s: %v", version, err)
		}
	}
}

func TestAStreamOnAnOldServerIsRefusedWhicheverServerIsConnected(t *testing.T) {
	old := jetstream.StreamConfig{Metadata: map[string]string{formatKey: "1"}}
	present := jetstream.StreamConfig{Metadata: map[string]string{formatKey: "1", hostVersionKey: "2.11.0"}}
	if checkHostVersion(old) == nil || checkHostVersion(present) != nil {
		t.Errorf("2.10: %v; 2.11: %v", checkHostVersion(old), checkHostVersion(present))
	}
}
