package serve

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	const (
		groups, mounts = "proc/self/cgroup", "proc/self/mountinfo"
		v1, v2         = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
		unlimited      = "9223372036854771712\n"
	)
	for name, test := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no groups": {want: math.MaxInt64},
		"version 1, nested": {want: 100, files: map[string]string{
			groups:                           "5:cpu:/other\n4:memory:/a/b\n0::/\n",
			mounts:                           "36 35 0:30 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n",
			v1 + "memory.limit_in_bytes":     unlimited,
			v1 + "a/b/memory.limit_in_bytes": "100\n",
		}},
		"version 1, limited above": {want: 100, files: map[string]string{
			groups:                             "4:cpu,memory:/a/b\n",
			v1 + "a/memory.limit_in_bytes":     "100\n",
			v1 + "a/b/memory.limit_in_bytes":   unlimited,
			v1 + "other/memory.limit_in_bytes": "1\n",
		}},
		"version 1, nested in a container": {want: 100, files: map[string]string{
			groups:                                "4:memory:/docker/c/job\n",
			mounts:                                `36 35 0:30 /docker/c /my\040groups ro - cgroup cgroup rw,memory` + "\n",
			"my groups/memory.limit_in_bytes":     "200\n",
			"my groups/job/memory.limit_in_bytes": "100\n",
		}},
		"version 1, beside another group's mount": {want: 200, files: map[string]string{
			groups: "4:memory:/docker/cc\n",
			mounts: "36 35 0:30 /docker/cc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n" +
				"37 35 0:30 /docker/c /other ro - cgroup cgroup rw,memory\n",
			v1 + "memory.limit_in_bytes":  "200\n",
			"other/memory.limit_in_bytes": "1\n",
		}},
		"version 2, nested": {want: 100, files: map[string]string{
			groups:                "0::/a/b\n",
			mounts:                "36 35 0:30 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n",
			v2 + "a/memory.max":   "100\n",
			v2 + "a/b/memory.max": "max\n",
		}},
		"version 2, in a container": {want: 100, files: map[string]string{groups: "0::/\n", v2 + "memory.max": "100\n"}},
	} {
		root := fstest.MapFS{}
		for path, content := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := cgroupLimit(root); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}
