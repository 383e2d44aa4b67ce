package archive

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"net/url"
	"os"
	"path"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

const (
	// A request is given up after requestTimeout, and a second for each slowestRate bytes.
	requestTimeout = 30 * time.Second
	slowestRate    = 50 << 10
)

type s3Bucket struct {
	client       *minio.Client
	name, prefix string
}

// newS3Bucket takes the endpoint, the region and the keys from where AWS's own tools do.
func newS3Bucket(name, prefix string) (*s3Bucket, error) {
	endpoint, err := url.Parse(cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "https://s3.amazonaws.com"))
	if err != nil || endpoint.Host == "" || endpoint.Scheme != "http" && endpoint.Scheme != "https" || strings.Trim(endpoint.Path, "/") != "" {
		return nil, errors.New("AWS_ENDPOINT_URL must be a scheme and a host, such as https://s3.example.com")
	}
	client, err := minio.New(endpoint.Host, &minio.Options{
		Creds: credentials.NewChainCredentials([]credentials.Provider{
			&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}, &credentials.IAM{},
		}),
		Secure:     endpoint.Scheme == "https",
		Region:     cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
		MaxRetries: 3,
	})
	return &s3Bucket{client, name, prefix}, err
}

func (b *s3Bucket) key(name string) string { return path.Join(b.prefix, name) }

func (b *s3Bucket) put(ctx context.Context, name string, parts [][]byte) error {
	data := bytes.Join(parts, nil)
	ctx, cancel := context.WithTimeout(ctx, requestTimeout+time.Duration(len(data)/slowestRate)*time.Second)
	defer cancel()
	options := minio.PutObjectOptions{DisableMultipart: true, SendContentMd5: true, DisableContentSha256: true}
	_, err := b.client.PutObject(ctx, b.name, b.key(name), bytes.NewReader(data), int64(len(data)), options)
	return err
}

func (b *s3Bucket) get(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	patience := time.AfterFunc(requestTimeout, cancel)
	defer patience.Stop()
	body, info, _, err := minio.Core{Client: b.client}.GetObject(ctx, b.name, b.key(name), minio.GetObjectOptions{})
	if minio.ToErrorResponse(err).Code == minio.NoSuchKey {
		return nil, fs.ErrNotExist
	}
	if err != nil {
		return nil, err
	}
	defer body.Close()
	patience.Reset(requestTimeout + time.Duration(info.Size/slowestRate)*time.Second)
	return io.ReadAll(body)
}

func (b *s3Bucket) remove(ctx context.Context, name string) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return b.client.RemoveObject(ctx, b.name, b.key(name), minio.RemoveObjectOptions{})
}

func (b *s3Bucket) list(ctx context.Context, folder, after string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		options := minio.ListObjectsOptions{Prefix: b.key(folder) + "/", Recursive: true}
		if after != "" {
			options.StartAfter = options.Prefix + after
		}
		for object := range b.client.ListObjectsIter(ctx, b.name, options) {
			if !yield(strings.TrimPrefix(object.Key, options.Prefix), object.Err) {
				return
			}
		}
	}
}
