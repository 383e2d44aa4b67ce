//go:build !linux

package vecindex

func preferHugePages([]byte) {}
