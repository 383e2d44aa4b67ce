package replica

import (
	"sync"

	"github.com/hashicorp/raft"
)

// logCacheBytes is about as much as a leader's writers may run ahead of the group.
const logCacheBytes = 8 << 20

// logCache keeps the end of the log in memory. Raft's own counts entries, whatever their size.
type logCache struct {
	raft.LogStore

	mu      sync.RWMutex
	entries []raft.Log // with consecutive indexes
	bytes   int
}

func cachedSize(entry *raft.Log) int { return cap(entry.Data) + entryOverhead }

func (c *logCache) GetLog(index uint64, entry *raft.Log) error {
	c.mu.RLock()
	cached := len(c.entries) > 0 && index >= c.entries[0].Index && index <= c.entries[len(c.entries)-1].Index
	if cached {
		*entry = c.entries[index-c.entries[0].Index]
	}
	c.mu.RUnlock()
	if cached {
		return nil
	}
	return c.LogStore.GetLog(index, entry)
}

func (c *logCache) StoreLog(entry *raft.Log) error { return c.StoreLogs([]*raft.Log{entry}) }

func (c *logCache) StoreLogs(entries []*raft.Log) error {
	if err := c.LogStore.StoreLogs(entries); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, entry := range entries {
		n := len(c.entries)
		if n > 0 && c.entries[n-1].Index+1 != entry.Index {
			c.entries, c.bytes = nil, 0
		}
		c.entries = append(c.entries, *entry)
		c.bytes += cachedSize(entry)
	}
	for c.bytes > logCacheBytes {
		c.bytes -= cachedSize(&c.entries[0])
		c.entries[0] = raft.Log{}
		c.entries = c.entries[1:]
	}
	return nil
}

func (c *logCache) DeleteRange(first, last uint64) error {
	c.mu.Lock()
	c.entries, c.bytes = nil, 0
	c.mu.Unlock()
	return c.LogStore.DeleteRange(first, last)
}
