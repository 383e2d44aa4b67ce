package storage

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
	"yisql/vecindex"
)

// stage is how far a graph has come. It only rises: a graph that is lost is
// replaced by a new one.
type stage int32

const (
	// building: it is being filled from the rows, and only its builder touches it.
	building stage = iota
	// following: writers and the follower keep it up, but it may lack what was
	// written during the build.
	following
	// ready: searches use it.
	ready
)

// graph is a graph index in use.
type graph struct {
	def   *catalog.Index
	rules *plan.Rules
	// index and indexer are set before the stage leaves building. The indexer is
	// then the follower's.
	index   *vecindex.Index
	indexer *Indexer
	reached atomic.Int32
	// position is the first event of the vector log that it may not reflect.
	position atomic.Uint64

	// uncommitted keeps it although the committed catalog lacks it. Under Store.mu.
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

func (g *graph) stage() stage { return stage(g.reached.Load()) }

func (s *Store) graphAt(def *catalog.Index, least stage) *vecindex.Index {
	if g := s.graphs.get(def.Space); g != nil && g.stage() >= least {
		return g.index
	}
	return nil
}

// Graph returns an index's graph for searching, or nil while it is rebuilt.
func (s *Store) Graph(def *catalog.Index) *vecindex.Index { return s.graphAt(def, ready) }

func graphIndexes(c *catalog.Catalog) map[uint64]*catalog.Index {
	wanted := map[uint64]*catalog.Index{}
	for _, index := range catalog.All[*catalog.Index](c) {
		if index.Kind == catalog.Graph {
			wanted[index.Space] = index
		}
	}
	return wanted
}

// adopt takes up the graphs that the file has, and drops those that the catalog
// lacks or that the log can no longer bring up to date.
func (s *Store) adopt(committed *catalog.Catalog) error {
	position := s.file.Position()
	_, err := s.Rows.ReadLog(position, 1, nil)
	stale := errors.Is(err, rowstore.ErrLogTrimmed)
	if err != nil && !stale {
		return err
	}
	wanted := graphIndexes(committed)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, id := range s.file.IDs() {
		g := &graph{def: wanted[id], index: s.file.Index(id)}
		if g.def != nil && g.index == nil {
			s.damage = append(s.damage, fmt.Errorf("index %s has a damaged block", committed.QualifiedName(g.def.OID)))
		}
		if g.def != nil {
			// A function in the index may call one that has been dropped since.
			// That must not keep the server down, and Reconcile reports it.
			g.rules, _ = s.config.Rules(committed, g.def)
		}
		if g.rules == nil || g.index == nil || stale {
			if err := s.file.Drop(id); err != nil {
				return err
			}
			continue
		}
		if g.indexer, err = NewIndexer(g.rules, g.def.OID, s.config.Frames); err != nil {
			return err
		}
		g.position.Store(position)
		g.reached.Store(int32(following))
		s.graphs.put(g)
	}
	s.follower.started.Store(true)
	return nil
}

// Reconcile makes the graphs of the changed objects agree with the committed
// catalog: it drops those that neither the catalog nor an open transaction wants,
// and starts to build those that are missing. The catalog is fetched under the
// lock, so that an older one never overrides a newer.
func (s *Store) Reconcile(committed func() *catalog.Catalog, changed []catalog.Object) {
	s.mu.Lock()
	defer s.mu.Unlock()
	current := committed()
	retried := s.unbound
	s.unbound = map[uint64]*catalog.Index{}
	for _, def := range retried {
		s.reconcile(current, def)
	}
	for _, object := range changed {
		if def, ok := object.(*catalog.Index); ok {
			s.reconcile(current, def)
		}
	}
}

// EndBuilds is Reconcile for the indexes built by a transaction that is now over.
func (s *Store) EndBuilds(committed func() *catalog.Catalog, built []*catalog.Index) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, def := range built {
		if g := s.graphs.get(def.Space); g != nil {
			g.uncommitted = false
		}
		s.reconcile(committed(), def)
	}
}

// reconcile deals with the graph that one state of an index names. The caller holds s.mu.
func (s *Store) reconcile(current *catalog.Catalog, state *catalog.Index) {
	def := catalog.Get[*catalog.Index](current, state.OID)
	wanted := def != nil && def.Kind == catalog.Graph && def.Space == state.Space
	switch g := s.graphs.get(state.Space); {
	case g != nil && !wanted && !g.uncommitted:
		s.discard(g)
	case g == nil && wanted:
		rules, err := s.config.Rules(current, def)
		if err != nil {
			s.config.Log.Error().Err(err).Str("index", def.Name).Msg("cannot build the index; searches stay exact")
			s.unbound[def.Space] = def
			return
		}
		s.rebuild(&graph{def: def, rules: rules}, nil)
	}
}

// discard unregisters g and frees its blocks. The caller holds s.mu.
func (s *Store) discard(g *graph) {
	s.graphs.remove(g)
	s.checkpoints.due.Store(true)
	if g.rebuilt == nil {
		s.free(g)
		return
	}
	s.background.Go(func() {
		g.abandon()
		<-g.rebuilt
		s.free(g)
	})
}

// free drops whatever the file has under g's id.
func (s *Store) free(g *graph) {
	if err := s.file.Drop(g.def.Space); err != nil {
		s.config.Log.Error().Err(err).Str("index", g.def.Name).Msg("cannot free the index's blocks")
	}
}

// Lost reports whether err, from the given graph of an index, means that the
// caller must go on without it: it is damaged, which starts a rebuild, or it
// has been replaced.
func (s *Store) Lost(def *catalog.Index, index *vecindex.Index, err error) bool {
	if s.graphAt(def, following) != index {
		return true
	}
	if !pgerr.Is(err, pgerr.IndexCorrupted) {
		return false
	}
	s.replace(def.Space, index, err)
	return true
}

// damaged hears of damage that the graphs' own background work met.
func (s *Store) damaged(id uint64, cause error) {
	if g := s.graphs.get(id); g != nil && g.stage() >= following {
		go s.replace(id, g.index, cause) // the reporter may hold the graph's own locks
	}
}

func (s *Store) replace(id uint64, index *vecindex.Index, cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	g := s.graphs.get(id)
	if g == nil || g.stage() < following || g.index != index {
		return
	}
	s.config.Log.Error().Err(cause).Str("index", g.def.Name).Msg("the index is damaged")
	s.damage = append(s.damage, fmt.Errorf("index %s: %w", g.def.Name, cause))
	// It goes at once: the follower will pass it by, and no checkpoint may hold it then.
	s.graphs.remove(g)
	s.free(g)
	s.rebuild(&graph{def: g.def, rules: g.rules, uncommitted: g.uncommitted}, g)
}

// rebuild registers g, and builds it in the background in place of old, if
// there is one. The caller holds s.mu.
func (s *Store) rebuild(g, old *graph) {
	if s.ctx.Err() != nil {
		return
	}
	ctx, abandon := context.WithCancel(s.ctx)
	g.abandon, g.rebuilt = abandon, make(chan struct{})
	g.position.Store(s.Rows.LogEnd())
	s.graphs.put(g)
	log := s.config.Log.With().Str("index", g.def.Name).Logger()
	log.Warn().Msg("building the index from its rows; searches are exact meanwhile")
	s.background.Go(func() {
		defer close(g.rebuilt)
		s.keepBuilding(ctx, g, old, log)
	})
}
