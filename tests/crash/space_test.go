package crash

import (
	"path/filepath"
	"runtime"
	"testing"

	"yisql/tests/harness"
)

// Nothing here asks for a VACUUM or a CHECKPOINT.
func TestSpaceComesBack(t *testing.T) {
	original := stoppedWithPoints(t, 12000)
	for name, sql := range map[string]string{
		"delete":   "DELETE FROM points",
		"truncate": "TRUNCATE points",
		"drop":     "DROP TABLE points",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := copyOf(t, original.Dir)
			patterns := []string{filepath.Join(server.Dir, "rows", "*.sst")}
			if runtime.GOOS == "linux" { // elsewhere only the file's end is given back
				patterns = append(patterns, filepath.Join(server.Dir, graphsFile))
			}
			before := map[string]int64{}
			for _, pattern := range patterns {
				before[pattern] = occupied(pattern)
			}
			server.Start()
			server.Connect().Run(sql)
			for pattern, size := range before {
				harness.Eventually(t, pattern+" to shrink", func() bool { return occupied(pattern) < size/4 })
			}
		})
	}
}
