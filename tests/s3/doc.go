// Package s3 tests an archive on a real S3 server, which it starts on loopback.
package s3
