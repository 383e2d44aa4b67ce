//go:build race

package bufmgr

// arena takes pages from the Go heap, the only memory that the race detector watches.
type arena struct{}

func newArena(int) (arena, error) { return arena{}, nil }

func (arena) page(int) *[PageSize]byte { return new([PageSize]byte) }

func (arena) span(_, _, _ int) []byte { return nil }

func (arena) close() error { return nil }
