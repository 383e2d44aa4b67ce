package vecfs

import (
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	magic = "yi.vecfs"
	// formatVersion is that of a checkpoint with a Values region. Any other is
	// written as firstVersion, which it does not differ from.
	formatVersion = 2
	firstVersion  = 1
	metaBlocks    = 2
)

// meta is the content of a meta block: the root of one checkpoint. In every
// version of the format the block begins with the magic and the version, and
// ends with a checksum of the rest. All numbers in the file are little-endian.
type meta struct {
	Magic     [8]byte
	Version   uint32
	BlockSize uint32
	Sequence  uint64 // counts checkpoints
	Position  uint64
	Directory [2]ref // two copies
}

const metaChecksumAt = BlockSize - 4

func (m meta) encode() []byte {
	m.Magic, m.Version, m.BlockSize = [8]byte([]byte(magic)), max(m.Version, firstVersion), BlockSize
	page := make([]byte, BlockSize)
	_, _ = binary.Encode(page, binary.LittleEndian, m) // fixed in size, and it fits
	binary.LittleEndian.PutUint32(page[metaChecksumAt:], checksum(page[:metaChecksumAt]))
	return page
}

func decodeMeta(page []byte) (meta, error) {
	var m meta
	_, err := binary.Decode(page, binary.LittleEndian, &m)
	switch {
	case err != nil || string(m.Magic[:]) != magic:
		return m, fmt.Errorf("%w: no meta block", ErrDamaged)
	case binary.LittleEndian.Uint32(page[metaChecksumAt:]) != checksum(page[:metaChecksumAt]):
		return m, fmt.Errorf("%w: a meta block fails its checksum", ErrDamaged)
	case m.Version > formatVersion:
		return m, fmt.Errorf("%w: it has version %d, and this program knows %d", ErrNewerFormat, m.Version, formatVersion)
	case m.BlockSize != BlockSize:
		return m, fmt.Errorf("%w: a block size of %d", ErrDamaged, m.BlockSize)
	}
	return m, nil
}

func (d *disk) readMeta(block uint32) (meta, error) {
	page := make([]byte, BlockSize)
	if err := d.readRaw(block, page); err != nil {
		return meta{}, err
	}
	return decodeMeta(page)
}

// newestMeta returns the later of the valid meta blocks, and the blocks that differ from it.
func (d *disk) newestMeta() (newest meta, stale []uint32, err error) {
	var metas [metaBlocks]meta
	var errs [metaBlocks]error
	for i := range uint32(metaBlocks) {
		metas[i], errs[i] = d.readMeta(i)
		if errs[i] != nil && !errors.Is(errs[i], ErrDamaged) {
			return meta{}, nil, errs[i]
		}
	}
	switch {
	case errs[0] != nil && errs[1] != nil:
		return meta{}, nil, errs[0]
	case errs[0] != nil || errs[1] == nil && metas[1].Sequence > metas[0].Sequence:
		return metas[1], []uint32{0}, nil
	case errs[1] != nil || metas[0] != metas[1]:
		return metas[0], []uint32{1}, nil
	}
	return metas[0], nil, nil
}

// publish makes all earlier writes durable, and then m, in one block after another.
func (d *disk) publish(m meta, blocks ...uint32) error {
	if err := d.file.SyncData(); err != nil {
		return err
	}
	for _, block := range blocks {
		if err := d.write(block, m.encode()); err != nil {
			return err
		}
		if err := d.file.SyncData(); err != nil {
			return err
		}
	}
	return nil
}
