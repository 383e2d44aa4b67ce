//go:build !race && !linux

package bufmgr

func preferHugePages([]byte) {}
