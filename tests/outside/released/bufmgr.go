package released

import (
	"context"

	"yisql/bufmgr"
)

var (
	_ func(bufmgr.Batcher) bool                                                     = bufmgr.Batcher.Batches
	_ func(bufmgr.Batcher, []uint32, [][]byte, []error)                             = bufmgr.Batcher.ReadBlocks
	_ func(bufmgr.Batcher, []uint32, [][]byte, []error)                             = bufmgr.Batcher.WriteBlocks
	_                                                                               = bufmgr.Cut{}
	_ func(*bufmgr.Cut, context.Context, func()) error                              = (*bufmgr.Cut).Flush
	_ func(bufmgr.Device, uint32, []byte) error                                     = bufmgr.Device.ReadBlock
	_ func(bufmgr.Device, uint32, []byte) error                                     = bufmgr.Device.WriteBlock
	_ func(int64) (*bufmgr.Pool, error)                                             = bufmgr.New
	_                                                                               = bufmgr.Page{}
	_ func(*bufmgr.Page) []byte                                                     = (*bufmgr.Page).Bytes
	_ func(*bufmgr.Page)                                                            = (*bufmgr.Page).Release
	_ float64                                                                       = bufmgr.PageSize // untyped
	_                                                                               = bufmgr.Pool{}
	_ func(*bufmgr.Pool, bufmgr.Device) *bufmgr.Space                               = (*bufmgr.Pool).Attach
	_ func(*bufmgr.Pool) error                                                      = (*bufmgr.Pool).Close
	_ func(*bufmgr.Pool, int)                                                       = (*bufmgr.Pool).CountHits
	_ func(*bufmgr.Pool) *bufmgr.Cut                                                = (*bufmgr.Pool).Cut
	_ func(*bufmgr.Pool) bufmgr.Stats                                               = (*bufmgr.Pool).Stats
	_                                                                               = bufmgr.Space{}
	_ func(*bufmgr.Space, uint32) bool                                              = (*bufmgr.Space).Cached
	_ func(*bufmgr.Space)                                                           = (*bufmgr.Space).Detach
	_ func(*bufmgr.Space, context.Context, uint32) (bufmgr.Update, error)           = (*bufmgr.Space).GetFree
	_ func(*bufmgr.Space, context.Context, []uint32) int                            = (*bufmgr.Space).Prefetch
	_ func(*bufmgr.Space, context.Context, uint32, int, int) (bufmgr.Update, error) = (*bufmgr.Space).PrepareUpdate
	_ func(*bufmgr.Space, context.Context, uint32) (*bufmgr.Page, error)            = (*bufmgr.Space).Read
	_ func(*bufmgr.Space, context.Context, []byte, int64) error                     = (*bufmgr.Space).ReadAt
	_ func(*bufmgr.Space, uint32) *bufmgr.Page                                      = (*bufmgr.Space).TryRead
	_ func(*bufmgr.Space, uint32, int, int)                                         = (*bufmgr.Space).Warm
	_ func(*bufmgr.Space, context.Context, []byte, int64) error                     = (*bufmgr.Space).WriteAt
	_                                                                               = bufmgr.Update{}
	_ func(bufmgr.Update)                                                           = bufmgr.Update.Abort
	_ func(bufmgr.Update) []byte                                                    = bufmgr.Update.Bytes
	_ func(bufmgr.Update)                                                           = bufmgr.Update.Finish
	_ func(bufmgr.Update) []byte                                                    = bufmgr.Update.Page
)

var _ bufmgr.Batcher = interface {
	Batches() bool
	ReadBlocks([]uint32, [][]byte, []error)
	WriteBlocks([]uint32, [][]byte, []error)
}(nil)

var _ bufmgr.Device = interface {
	ReadBlock(uint32, []byte) error
	WriteBlock(uint32, []byte) error
}(nil)

var _ = struct {
	Pages    int
	Resident int
	Dirty    int
	Hits     uint64
	Misses   uint64
	Writes   uint64
}(bufmgr.Stats{})

func _() {
	equal[bufmgr.Page]()
	constant([bufmgr.PageSize - 4096]struct{}{})
	equal[bufmgr.Space]()
	equal[bufmgr.Stats]()
	equal[bufmgr.Update]()
}
