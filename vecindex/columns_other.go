//go:build !linux

package vecindex

func useHugePages([]byte, int) {}
