package serve

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// machineMemory returns the machine's memory, or a control group's limit if
// that is lower.
func machineMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only on a bad pointer
	return min(int64(info.Totalram)*int64(info.Unit), cgroupLimit(os.DirFS("/")))
}

// A cgroupVersion says how the memory controller appears in one version of control groups.
type cgroupVersion struct {
	fileSystem string
	controller string // version 2 names none
	limitFile  string
	usualMount string
}

var cgroupVersions = []cgroupVersion{
	{fileSystem: "cgroup", controller: "memory", limitFile: "memory.limit_in_bytes", usualMount: "/sys/fs/cgroup/memory"},
	{fileSystem: "cgroup2", limitFile: "memory.max", usualMount: "/sys/fs/cgroup"},
}

// A cgroupMount shows a group, and all below it, at a folder.
type cgroupMount struct{ group, folder string }

// cgroupLimit returns the lowest limit of this process's control group and of
// those above it that can be seen.
func cgroupLimit(root fs.FS) int64 {
	limit := int64(math.MaxInt64)
	for _, version := range cgroupVersions {
		group := version.ownGroup(root)
		for _, mount := range version.mounts(root) {
			for _, folder := range mount.foldersAbove(group) {
				text := readText(root, path.Join(folder, version.limitFile))
				bytes, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
				if err == nil && bytes > 0 {
					limit = min(limit, bytes)
				}
			}
		}
	}
	return limit
}

// ownGroup reads lines such as "4:cpu,memory:/pod/container".
func (v cgroupVersion) ownGroup(root fs.FS) string {
	for line := range strings.SplitSeq(readText(root, "/proc/self/cgroup"), "\n") {
		fields := strings.SplitN(line, ":", 3)
		if len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), v.controller) {
			return fields[2]
		}
	}
	return "/"
}

var unescapeMount = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace

// mounts reads lines such as "36 35 0:30 /pod /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory".
func (v cgroupVersion) mounts(root fs.FS) []cgroupMount {
	var mounts []cgroupMount
	for line := range strings.Lines(readText(root, "/proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		place, source := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(source) < 3 || source[0] != v.fileSystem {
			continue
		}
		if v.controller == "" || slices.Contains(strings.Split(source[2], ","), v.controller) {
			mounts = append(mounts, cgroupMount{unescapeMount(place[3]), unescapeMount(place[4])})
		}
	}
	if len(mounts) == 0 {
		return []cgroupMount{{"/", v.usualMount}}
	}
	return mounts
}

// foldersAbove returns the folders of a group and its ancestors, as far as m shows them.
func (m cgroupMount) foldersAbove(group string) []string {
	below, ok := strings.CutPrefix(group+"/", strings.TrimSuffix(m.group, "/")+"/")
	if !ok {
		return nil
	}
	folders := []string{m.folder}
	for name := range strings.FieldsFuncSeq(below, func(r rune) bool { return r == '/' }) {
		folders = append(folders, path.Join(folders[len(folders)-1], name))
	}
	return folders
}

// readText returns nothing for a file that cannot be read, as most groups' limits cannot.
func readText(root fs.FS, absolute string) string {
	content, _ := fs.ReadFile(root, strings.TrimPrefix(absolute, "/"))
	return string(content)
}
