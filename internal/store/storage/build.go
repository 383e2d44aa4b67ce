package storage

import (
	"context"
	"errors"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

var (
	metrics = map[string]vecindex.Metric{
		"<->": vecindex.L2, "<=>": vecindex.Cosine, "<#>": vecindex.InnerProduct,
		"<+>": vecindex.L1, "<~>": vecindex.Hamming, "<%>": vecindex.Jaccard,
	}
	elements = map[types.OID]vecindex.Element{
		types.Vector.OID: vecindex.Float32, types.HalfVec.OID: vecindex.Float16, types.Bit.OID: vecindex.Bit,
	}
	errBuildStopped = errors.New("the build has stopped reading")
)

// Build fills a new index from its table, which the caller has locked against
// other writers. A graph stays until it is passed to EndBuilds.
func (s *Store) Build(ctx context.Context, txn *rowstore.Txn, rules *plan.Rules, def *catalog.Index,
	env *types.Env, frames Frames, progress func(done int),
) error {
	// Purging first spares the index the dead rows, and the user their errors.
	if err := s.Rows.Purge(ctx); err != nil {
		return err
	}
	if def.Kind != catalog.Graph {
		return buildTree(ctx, txn, rules, def, env, frames, progress)
	}
	g := s.startGraph(def, rules)
	if err := s.fillChecked(ctx, g, frames, progress); err != nil {
		return err
	}
	// Nothing came meanwhile, and what went is invisible until it is followed.
	g.reached.Store(int32(ready))
	return nil
}

// BuildBesideWriters fills a new graph while its table is written. Publish must
// commit the index to the catalog at a moment when no writer is at work. Until
// the graph is ready, searches are exact. It stays until it is passed to
// EndBuilds.
func (s *Store) BuildBesideWriters(ctx context.Context, rules *plan.Rules, def *catalog.Index,
	frames Frames, progress func(done int), publish func() error,
) error {
	if err := s.Rows.Purge(ctx); err != nil {
		return err
	}
	g := s.startGraph(def, rules)
	if err := publish(); err != nil {
		return err
	}
	if err := s.fillChecked(ctx, g, frames, progress); err != nil {
		return err
	}
	return s.catchUp(ctx, g)
}

// startGraph registers a graph that the caller will fill.
func (s *Store) startGraph(def *catalog.Index, rules *plan.Rules) *graph {
	g := &graph{def: def, rules: rules, uncommitted: true}
	s.mu.Lock()
	defer s.mu.Unlock()
	g.position.Store(s.Rows.LogEnd())
	s.graphs.put(g)
	return g
}

func (s *Store) fillChecked(ctx context.Context, g *graph, frames Frames, progress func(done int)) error {
	if err := s.fill(ctx, g, frames, progress); err != nil || g.index.Len() == 0 {
		return err
	}
	// Its pages may all be in memory still, with no room for them on the disk.
	return s.Rows.CheckRoom(ctx)
}

func buildTree(ctx context.Context, txn *rowstore.Txn, rules *plan.Rules, def *catalog.Index,
	env *types.Env, frames Frames, progress func(done int),
) error {
	x, err := NewIndexer(rules, def.OID, frames)
	if err != nil {
		return err
	}
	x.frame.SetContext(ctx)
	var list entryList
	done := 0
	err = txn.BuildIndex(ctx, &x.table.Rows, rowstore.Space(def.Space), x.table.Detached(x.Inputs),
		func(row *rowstore.Row, _ bool) ([]rowstore.Entry, error) {
			done++
			progress(done)
			x.table.spread(row, x.frame.Slots)
			list.reset()
			err := x.addEntries(&list)
			return list.entries, err
		})
	if conflict, ok := errors.AsType[*rowstore.ConflictError](err); ok {
		refusal := pgerr.New(pgerr.UniqueViolation, `could not create unique index "%s"`, def.Name)
		refusal.Table, refusal.Constraint = rules.Table.Name, def.Name
		if conflict.Row.ID != 0 {
			x.table.spread(&conflict.Row, x.frame.Slots)
			refusal.Detail = "Key " + x.describeKey(env) + " is duplicated."
		}
		return refusal
	}
	return err
}

// fill builds g from every version that is not yet purged, and hands it to
// the follower.
func (s *Store) fill(ctx context.Context, g *graph, frames Frames, progress func(done int)) error {
	x, err := s.compile(g, frames)
	if err != nil {
		return err
	}
	x.frame.SetContext(ctx)
	if g.indexer, err = s.compile(g, s.config.Frames); err != nil {
		return err
	}
	options := vecindex.Options{
		Dimensions: g.def.Graph.Dimensions,
		Element:    elements[g.def.Keys[0].Type.OID],
		Metric:     metrics[g.def.Graph.Operator],
		Degree:     g.def.Graph.Degree,
		BuildWidth: g.def.Graph.BuildWidth,
	}
	if g.def.Graph.PQ {
		options.Quantizer = vecindex.PQ
	}
	if g.index, err = s.file.Create(g.def.Space, options); err != nil {
		return err
	}
	if progress == nil {
		progress = func(int) {}
	}
	entries := func(yield func(vecindex.Entry, error) bool) {
		err := s.eachEntry(ctx, x, func(entry vecindex.Entry) error {
			if !yield(entry, nil) {
				return errBuildStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errBuildStopped) {
			yield(vecindex.Entry{}, err)
		}
	}
	if err := g.index.Build(ctx, int(s.Rows.RowCount(x.table.Rows.Space)), entries, progress); err != nil {
		return err
	}
	s.checkpoints.due.Store(true)
	return nil
}

func (s *Store) compile(g *graph, frames Frames) (_ *Indexer, err error) {
	defer s.contain(g, &err)
	return NewIndexer(g.rules, g.def.OID, frames)
}

// catchUp makes ready a graph that is behind the log, while others write. Writers
// insert for themselves from the first step on, so whatever they skipped lies
// before the log's end as it is read in the second.
func (s *Store) catchUp(ctx context.Context, g *graph) error {
	g.reached.Store(int32(following))
	for end := s.Rows.LogEnd(); s.awaitFollower(ctx, end) != nil; { // the follower says why, and pauses
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	g.reached.Store(int32(ready))
	return nil
}

// eachEntry visits, once each, the entries that x's graph should have.
func (s *Store) eachEntry(ctx context.Context, x *Indexer, visit func(vecindex.Entry) error) error {
	table := x.table.Rows
	table.LogVectors = true
	var last vecindex.Entry // versions that share an id follow each other
	return s.Rows.Versions(ctx, &table, x.table.Detached(x.Inputs), func(row *rowstore.Row) error {
		if uint64(row.ID) == last.Row && row.VectorID(x.Carrier) == last.ID {
			return nil
		}
		entry, ok, err := x.entry(row)
		if !ok {
			return err
		}
		last = entry
		return visit(entry)
	})
}

// entry returns what x's graph holds for row, if anything.
func (x *Indexer) entry(row *rowstore.Row) (_ vecindex.Entry, ok bool, err error) {
	v, err := x.Vector(row)
	if err != nil || v.IsNull() {
		return vecindex.Entry{}, false, err
	}
	raw, err := x.graphBytes(v)
	return vecindex.Entry{Row: uint64(row.ID), ID: row.VectorID(x.Carrier), Vector: raw}, err == nil, err
}
