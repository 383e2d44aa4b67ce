package released

import (
	"context"
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/vecfs"
)

var (
	_                                                                      = vecfs.Backup{}
	_ func(*vecfs.Backup) error                                            = (*vecfs.Backup).Close
	_ func(*vecfs.Backup) uint64                                           = (*vecfs.Backup).Position
	_ func(*vecfs.Backup) int64                                            = (*vecfs.Backup).Size
	_ func(*vecfs.Backup, io.Writer) (int64, error)                        = (*vecfs.Backup).WriteTo
	_ float64                                                              = vecfs.BlockSize // untyped
	_ func(vfs.FS, string) error                                           = vecfs.CheckFormat
	_                                                                      = vecfs.Checkpoint{}
	_ func(*vecfs.Checkpoint, func() error) error                          = (*vecfs.Checkpoint).Commit
	_ vecfs.Kind                                                           = vecfs.Data
	_ *error                                                               = &vecfs.ErrDamaged
	_ *error                                                               = &vecfs.ErrNewerFormat
	_                                                                      = vecfs.File{}
	_ func(*vecfs.File) int64                                              = (*vecfs.File).Bytes
	_ func(*vecfs.File)                                                    = (*vecfs.File).Free
	_ func(*vecfs.File) uint64                                             = (*vecfs.File).ID
	_ func(*vecfs.File, vecfs.Kind) *vecfs.Region                          = (*vecfs.File).Region
	_ func(*vecfs.File) []byte                                             = (*vecfs.File).Schema
	_                                                                      = vecfs.FileSystem{}
	_ func(*vecfs.FileSystem) *vecfs.Backup                                = (*vecfs.FileSystem).Backup
	_ func(*vecfs.FileSystem, context.Context) error                       = (*vecfs.FileSystem).Check
	_ func(*vecfs.FileSystem) error                                        = (*vecfs.FileSystem).Close
	_ func(*vecfs.FileSystem, uint64) (*vecfs.File, error)                 = (*vecfs.FileSystem).Create
	_ func(*vecfs.FileSystem) map[uint64]error                             = (*vecfs.FileSystem).Damaged
	_ func(*vecfs.FileSystem, uint64)                                      = (*vecfs.FileSystem).Drop
	_ func(*vecfs.FileSystem, uint64) *vecfs.File                          = (*vecfs.FileSystem).File
	_ func(*vecfs.FileSystem) []*vecfs.File                                = (*vecfs.FileSystem).Files
	_ func(*vecfs.FileSystem, uint64, map[uint64][]byte) *vecfs.Checkpoint = (*vecfs.FileSystem).Freeze
	_ func(*vecfs.FileSystem) uint64                                       = (*vecfs.FileSystem).Position
	_ func(*vecfs.FileSystem) error                                        = (*vecfs.FileSystem).Shrink
	_ func(*vecfs.FileSystem) vecfs.Stats                                  = (*vecfs.FileSystem).Stats
	_ func(*vecfs.FileSystem, uint64) *vecfs.File                          = (*vecfs.FileSystem).Unlink
	_ vecfs.Kind                                                           = vecfs.Index
	_                                                                      = (*uint8)((*vecfs.Kind)(nil))
	_ func(vecfs.Kind) string                                              = vecfs.Kind.String
	_                                                                      = vecfs.Layout{}
	_ func(vecfs.Layout, uint32) (uint32, int, byte)                       = vecfs.Layout.Bit
	_ func(vecfs.Layout, uint32) (uint32, int)                             = vecfs.Layout.Locate
	_ func(vecfs.Layout, uint32) int64                                     = vecfs.Layout.Offset
	_ func(vecfs.Layout) int                                               = vecfs.Layout.RecordSize
	_ vecfs.Kind                                                           = vecfs.Mapping
	_ func(vecfs.Config) (*vecfs.FileSystem, error)                        = vecfs.Open
	_ vecfs.Kind                                                           = vecfs.PQ
	_ func(int) vecfs.Layout                                               = vecfs.Packed
	_                                                                      = vecfs.Region{}
	_ func(*vecfs.Region) bool                                             = (*vecfs.Region).Batches
	_ func(*vecfs.Region) uint32                                           = (*vecfs.Region).Len
	_ func(*vecfs.Region, []byte, int64) (int, error)                      = (*vecfs.Region).ReadAt
	_ func(*vecfs.Region, uint32, []byte) error                            = (*vecfs.Region).ReadBlock
	_ func(*vecfs.Region, []uint32, [][]byte, []error)                     = (*vecfs.Region).ReadBlocks
	_ func(*vecfs.Region, vecfs.Layout, func(uint32, []byte) error) error  = (*vecfs.Region).Records
	_ func(*vecfs.Region, uint32, []byte) error                            = (*vecfs.Region).WriteBlock
	_ func(*vecfs.Region, []uint32, [][]byte, []error)                     = (*vecfs.Region).WriteBlocks
	_ func(int) vecfs.Layout                                               = vecfs.Slotted
)

var _ = struct {
	FS       vfs.FS
	Path     string
	DirectIO bool
	MayGrow  func() bool
}(vecfs.Config{})

var _ = struct {
	FileBytes     int64
	UsedBytes     int64
	BlocksRead    uint64
	BlocksWritten uint64
	Checkpoints   uint64
}(vecfs.Stats{})

func _() {
	equal[vecfs.Backup]()
	constant([vecfs.BlockSize - 4096]struct{}{})
	constant([vecfs.Data - 3]struct{}{})
	constant([vecfs.Index - 2]struct{}{})
	equal[vecfs.Kind]()
	equal[vecfs.Layout]()
	constant([vecfs.Mapping - 1]struct{}{})
	constant([vecfs.PQ - 0]struct{}{})
	equal[vecfs.Stats]()
}
