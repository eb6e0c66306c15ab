package testhost

import "syscall"

// DieWithParent leaves no process behind even when the test binary is killed.
func DieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
