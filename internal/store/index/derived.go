package index

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/rowstore"
)

// stage is how far an index has come. It only rises: an index that is lost is
// replaced by a new one.
type stage int32

const (
	// building: it is being filled from the rows, and only its builder touches it.
	building stage = iota
	// fed: writers and the feeder keep it up, but it may lack what was
	// written during the build.
	fed
	// ready: searches use it.
	ready
)

// derived is a derived index in use.
type derived struct {
	def   *catalog.Index
	rules *plan.Rules
	// structure and indexer are set before the stage leaves building. The indexer is
	// then the feeder's.
	structure Structure
	indexer   *Indexer
	// changers, set with them, are the transactions that a snapshot must see to use it.
	changers []rowstore.TxnID
	reached  atomic.Int32
	// position is the first event of the vector log that it may not reflect.
	position atomic.Uint64

	// uncommitted keeps it although the committed catalog lacks it. Under Manager.mu.
	uncommitted bool
	// abandon stops its rebuild, and rebuilt closes when that has ended. Both
	// are nil if it is not rebuilt in the background.
	abandon context.CancelFunc
	rebuilt chan struct{}
	// faults counts the panics and bad blocks in a row that led to it, and filled is
	// when its rebuild had read the rows. Both are the rebuild's until that has ended.
	faults int
	filled time.Time
}

func (d *derived) stage() stage { return stage(d.reached.Load()) }

func (m *Manager) structureAt(def *catalog.Index, least stage) Structure {
	if d := m.derived.get(def.Space); d != nil && d.stage() >= least {
		return d.structure
	}
	return nil
}

// Structure returns a derived index for searching, or nil while it is rebuilt.
func (m *Manager) Structure(def *catalog.Index) Structure { return m.structureAt(def, ready) }

// adopt takes up the structures that the files have.
func (m *Manager) adopt(committed *catalog.Catalog) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, file := range m.files {
		if err := m.adoptFile(committed, file); err != nil {
			return err
		}
	}
	m.feeder.started.Store(true)
	return nil
}

// adoptFile drops the structures that the catalog lacks, or that the log can no
// longer bring up to date, and takes up the rest.
func (m *Manager) adoptFile(committed *catalog.Catalog, file methodFile) error {
	position := file.Position()
	_, err := m.rows.ReadLog(position, 1, nil)
	stale := errors.Is(err, rowstore.ErrLogTrimmed)
	if err != nil && !stale {
		return err
	}
	wanted := map[uint64]*catalog.Index{}
	for _, def := range catalog.All[*catalog.Index](committed) {
		if def.Kind == file.method.Kind {
			wanted[def.Space] = def
		}
	}
	for _, id := range file.IDs() {
		d := &derived{def: wanted[id], structure: file.Structure(id)}
		if d.def != nil && d.structure == nil {
			m.damage = append(m.damage, fmt.Errorf("index %s has a damaged block", committed.QualifiedName(d.def.OID)))
		}
		if d.def != nil {
			// A function in the index may call one that has been dropped since.
			// That must not keep the server down, and Reconcile reports it.
			d.rules, _ = m.config.Rules(committed, d.def)
		}
		if d.rules == nil || d.structure == nil || stale {
			if err := file.Drop(id); err != nil {
				return err
			}
			continue
		}
		if d.indexer, err = m.OpenIndexer(d.rules, d.def.OID, m.config.Frames); err != nil {
			return err
		}
		d.position.Store(position)
		d.reached.Store(int32(fed))
		m.derived.put(d)
	}
	return nil
}

// Reconcile makes the indexes of the changed objects agree with the committed
// catalog: it drops those that neither the catalog nor an open transaction wants,
// and starts to build those that are missing. The catalog is fetched under the
// lock, so that an older one never overrides a newer.
func (m *Manager) Reconcile(committed func() *catalog.Catalog, changed []catalog.Object) {
	m.mu.Lock()
	defer m.mu.Unlock()
	current := committed()
	retried := m.unbound
	m.unbound = map[uint64]*catalog.Index{}
	for _, def := range retried {
		m.reconcile(current, def)
	}
	for _, object := range changed {
		if def, ok := object.(*catalog.Index); ok {
			m.reconcile(current, def)
		}
	}
}

// EndBuilds is Reconcile for the indexes built by a transaction that is now over.
func (m *Manager) EndBuilds(committed func() *catalog.Catalog, built []*catalog.Index) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, def := range built {
		if d := m.derived.get(def.Space); d != nil {
			d.uncommitted = false
		}
		m.reconcile(committed(), def)
	}
}

// reconcile deals with the structure that one state of an index names. The caller holds m.mu.
func (m *Manager) reconcile(current *catalog.Catalog, state *catalog.Index) {
	def := catalog.Get[*catalog.Index](current, state.OID)
	wanted := def != nil && m.fileOf(def) != nil && def.Space == state.Space
	switch d := m.derived.get(state.Space); {
	case d != nil && !wanted && !d.uncommitted:
		m.discard(d)
	case d == nil && wanted:
		rules, err := m.config.Rules(current, def)
		if err != nil {
			m.config.Log.Error().Err(err).Str("index", def.Name).Msg("cannot build the index; searches stay exact")
			m.unbound[def.Space] = def
			return
		}
		m.rebuild(&derived{def: def, rules: rules}, nil)
	}
}

// discard unregisters d and frees its blocks. The caller holds m.mu.
func (m *Manager) discard(d *derived) {
	m.derived.remove(d)
	m.checkpoints.due.Store(true)
	if d.rebuilt == nil {
		m.free(d)
		return
	}
	m.background.Go(func() {
		d.abandon()
		<-d.rebuilt
		m.free(d)
	})
}

// free drops whatever the file has under d's id.
func (m *Manager) free(d *derived) {
	if err := m.fileOf(d.def).Drop(d.def.Space); err != nil {
		m.config.Log.Error().Err(err).Str("index", d.def.Name).Msg("cannot free the index's blocks")
	}
}

// Lost reports whether err, from the given structure of an index, means that the
// caller must go on without it: it is damaged, which starts a rebuild, or it
// has been replaced.
func (m *Manager) Lost(def *catalog.Index, structure Structure, err error) bool {
	if m.structureAt(def, fed) != structure {
		return true
	}
	if !pgerr.Is(err, pgerr.IndexCorrupted) {
		return false
	}
	m.replace(def.Space, structure, err)
	return true
}

// damaged hears of damage that the structures' own background work met.
func (m *Manager) damaged(id uint64, cause error) {
	if d := m.derived.get(id); d != nil && d.stage() >= fed {
		go m.replace(id, d.structure, cause) // the reporter may hold the structure's own locks
	}
}

func (m *Manager) replace(id uint64, structure Structure, cause error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	d := m.derived.get(id)
	if d == nil || d.stage() < fed || d.structure != structure {
		return
	}
	m.config.Log.Error().Err(cause).Str("index", d.def.Name).Msg("the index is damaged")
	m.damage = append(m.damage, fmt.Errorf("index %s: %w", d.def.Name, cause))
	// It goes at once: the feeder will pass it by, and no checkpoint may hold it then.
	m.derived.remove(d)
	m.free(d)
	m.rebuild(&derived{def: d.def, rules: d.rules, uncommitted: d.uncommitted}, d)
}

// rebuild registers d, and builds it in the background in place of old, if
// there is one. The caller holds m.mu.
func (m *Manager) rebuild(d, old *derived) {
	if m.ctx.Err() != nil {
		return
	}
	ctx, abandon := context.WithCancel(m.ctx)
	d.abandon, d.rebuilt = abandon, make(chan struct{})
	d.position.Store(m.rows.LogEnd())
	m.derived.put(d)
	log := m.config.Log.With().Str("index", d.def.Name).Logger()
	log.Warn().Msg("building the index from its rows; searches are exact meanwhile")
	m.background.Go(func() {
		defer close(d.rebuilt)
		m.keepBuilding(ctx, d, old, log)
	})
}
