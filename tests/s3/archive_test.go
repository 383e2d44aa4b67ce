//go:build clients

package s3

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"yisql/tests/harness"
)

const accessKey, secretKey = "test-access", "test-secret"

// serveS3 serves the buckets in a folder until stop is called, or the test ends.
func serveS3(t *testing.T, dir, address string) (stop func()) {
	rclone := harness.Installed("rclone", "bin", "rclone")
	if _, err := os.Stat(rclone); err != nil {
		t.Skip(`this needs rclone, which "make tools" installs with micromamba`)
	}
	command := harness.Command(rclone, "serve", "s3", dir, "--addr", address, "--auth-key", accessKey+","+secretKey, "--config", os.DevNull)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	stop = func() {
		_ = command.Process.Kill() // it may be gone
		_ = command.Wait()
	}
	t.Cleanup(stop)
	harness.Eventually(t, "the S3 server to listen", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return stop
}

func TestArchiveInS3ThroughAnOutage(t *testing.T) {
	const archive = "s3://backups/some/prefix"
	dir, address := t.TempDir(), harness.FreeAddress(t)
	if err := os.Mkdir(filepath.Join(dir, "backups"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("AWS_ENDPOINT_URL_S3", "http://"+address)
	t.Setenv("AWS_REGION", "us-east-1")
	t.Setenv("AWS_ACCESS_KEY_ID", accessKey)
	t.Setenv("AWS_SECRET_ACCESS_KEY", secretKey)
	stop := serveS3(t, dir, address)

	server := harness.StartArchived(t, archive)
	conn := server.Connect()
	conn.Run(`CREATE EXTENSION vector;
		CREATE TABLE items AS SELECT n AS id, repeat(md5(n::text), 100) AS body, ARRAY[n, n % 7]::vector(2) AS v FROM generate_series(1, 3000) n;
		CREATE INDEX ON items USING hnsw (v vector_l2_ops)`)
	server.AwaitArchive()

	stop()
	conn.Run("DELETE FROM items WHERE id <= 1000")
	moment := time.Now().Format(time.RFC3339Nano)
	conn.Run("DELETE FROM items WHERE id <= 2000")
	harness.Eventually(t, "the metric to show the outage", func() bool { return server.Metric("yisql_archive_failing") == 1 })
	serveS3(t, dir, address)
	server.AwaitArchive()
	server.Restart()
	server.AwaitArchive()

	const nearest = "SELECT id FROM items ORDER BY v <-> '[0,0]' LIMIT 1"
	harness.Restore(t, archive).Connect().Expect("2001", nearest)
	harness.Restore(t, archive, "--to", moment).Connect().Expect("1001", nearest)
	if strings.Contains(server.Log(), secretKey) {
		t.Error("the log has the secret key")
	}

	t.Setenv("AWS_SECRET_ACCESS_KEY", "wrong")
	if output, err := harness.Yisql(t, "restore", "--archive", archive, "--list"); err == nil || !strings.Contains(output, "cannot list") {
		t.Errorf("with a wrong key: %v: %s", err, output)
	}
}
