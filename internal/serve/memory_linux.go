package serve

import (
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// machineMemory returns the machine's memory, or a control group's limit if
// that is lower.
func machineMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only on a bad pointer
	memory := int64(info.Totalram) * int64(info.Unit)

	const root = "/sys/fs/cgroup"
	limits := []string{root + "/memory.max", root + "/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	if _, group, ok := strings.Cut(strings.TrimSpace(string(groups)), "0::/"); ok {
		for ; group != "." && group != "/"; group = path.Dir(group) {
			limits = append(limits, path.Join(root, group, "memory.max"))
		}
	}
	for _, file := range limits {
		text, _ := os.ReadFile(file)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			memory = min(memory, limit)
		}
	}
	return memory
}
