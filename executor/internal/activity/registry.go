package activity

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync"

	"yisql/internal/store/lock"
)

// Registry lists the backends of a server. The zero value is empty.
type Registry struct {
	mu       sync.Mutex
	backends map[uint32]*Backend
	lastPID  uint32
}

// Add lists a backend, and gives it a key and an owner for its locks.
func (r *Registry) Add(b *Backend, locks *lock.Manager) {
	var secret [4]byte
	_, _ = rand.Read(secret[:]) // it never fails
	b.Secret = binary.BigEndian.Uint32(secret[:])

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.backends == nil {
		r.backends = map[uint32]*Backend{}
	}
	for b.PID == 0 || r.backends[b.PID] != nil {
		r.lastPID = r.lastPID%math.MaxInt32 + 1
		b.PID = r.lastPID
	}
	b.Locks = locks.NewOwner(b.PID)
	r.backends[b.PID] = b
}

// Remove forgets a backend.
func (r *Registry) Remove(b *Backend) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.backends, b.PID)
}

// Find returns the backend with that PID, or nil.
func (r *Registry) Find(pid uint32) *Backend {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.backends[pid]
}

// All returns the backends in order of PID.
func (r *Registry) All() []*Backend {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.SortedFunc(maps.Values(r.backends), func(a, b *Backend) int { return cmp.Compare(a.PID, b.PID) })
}
