//go:build !linux

package testhost

import "syscall"

// DieWithParent does nothing on this system.
func DieWithParent() *syscall.SysProcAttr { return nil }
