package archive

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"time"

	"yisql/internal/store"
)

// manifest is the content of a base's own object. Each of its parts is a series of
// chunks of files: a path and some bytes, each after its length as a varint.
type manifest struct {
	Folder string
	Parts  int
}

func (m manifest) part(number int) string {
	return fmt.Sprintf("%s/%s/%08d", partsFolder, m.Folder, number)
}

// putBase copies an open data folder into the archive, in parts of about that size.
func (a *Archive) putBase(ctx context.Context, source *store.Store, partBytes int) (base, error) {
	b := base{from: source.Rows.Position()}
	m := manifest{Folder: positionName(b.from) + "-" + rand.Text()}
	var part []byte
	flush := func() error {
		m.Parts++
		if err := a.putPatiently(ctx, m.part(m.Parts-1), part); err != nil {
			return err
		}
		part = part[:0]
		return nil
	}
	err := source.Backup(ctx, func(path string, chunk []byte) error {
		if b.madeAt.IsZero() {
			b.madeAt = time.Now() // the files are fixed before the first is sent
		}
		part = appendField(appendField(part, []byte(path)), chunk)
		if len(part) >= partBytes {
			return flush()
		}
		return ctx.Err()
	})
	if err == nil {
		err = flush()
	}
	if err != nil {
		return base{}, err
	}
	content, err := json.Marshal(m)
	if err != nil {
		return base{}, err
	}
	return b, a.putPatiently(ctx, b.name(), content)
}

// putPatiently tries a few times, as one failure would waste all the parts before.
func (a *Archive) putPatiently(ctx context.Context, name string, content []byte) error {
	const longestPause = 4 * time.Second
	for pause := interval; ; pause *= 2 {
		err := a.put(ctx, name, content)
		if err == nil || pause > longestPause {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(pause):
		}
	}
}

func appendField(part, field []byte) []byte {
	return append(binary.AppendUvarint(part, uint64(len(field))), field...)
}

func cutField(part []byte) (field, rest []byte, ok bool) {
	length, n := binary.Uvarint(part)
	if n <= 0 || length > uint64(len(part)-n) {
		return nil, nil, false
	}
	return part[n:][:length], part[n:][length:], true
}

func (a *Archive) manifest(ctx context.Context, b base) (m manifest, err error) {
	content, err := a.get(ctx, b.name())
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(content, &m); err != nil {
		return m, fmt.Errorf("%s in the archive %s is damaged: %w", b.name(), a.place, err)
	}
	return m, nil
}

// getBase passes a base's files to write, a chunk at a time.
func (a *Archive) getBase(ctx context.Context, b base, write func(path string, chunk []byte) error) error {
	m, err := a.manifest(ctx, b)
	if err != nil {
		return err
	}
	return a.getInOrder(ctx, m.Parts, m.part, func(number int, part []byte) (bool, error) {
		for len(part) > 0 {
			path, rest, _ := cutField(part)
			chunk, rest, ok := cutField(rest)
			if !ok {
				return false, fmt.Errorf("%s in the archive %s is damaged", m.part(number), a.place)
			}
			if err := write(string(path), chunk); err != nil {
				return false, err
			}
			part = rest
		}
		return true, nil
	})
}
