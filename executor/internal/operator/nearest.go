package operator

import (
	"cmp"
	"math"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/internal/store/index/graph"
	"yisql/internal/store/index/methods"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

// Rough costs of one row, in units of scoring a row that an index listed.
const (
	walkCost = 10 // finding it in the graph, reranking and reading it
	readCost = 1  // reading it in table order, and filtering
)

const (
	// leastSample is how many candidates a walk sees before judging its filter.
	leastSample = 32
	// boundSlack is how many candidates in a row must lie past a distance bound
	// before the scan ends: the stream is only nearly in order.
	boundSlack  = 16
	boundMargin = 1e-9
	// mostAnnounced is how many rows at a time are fetched ahead.
	mostAnnounced = 128
	// keptIDs is the longest list of rows that is kept for the next execution.
	keptIDs = 1 << 14
)

// nearest yields a scan's rows nearly in order of distance, and all of them if
// it is asked long enough. Their order depends on the size of a page, but neither
// on how many pages are read nor on earlier executions.
type nearest struct {
	*scan
	memory   ledger
	def      *catalog.Index
	ordering *index.Ordering
	searcher index.Searcher
	// matchesOnly and rechecks are as ordering says of def.
	matchesOnly, rechecks bool
	carrier               int
	indexer               *index.Indexer
	distanceTo            func([]types.Value) (types.Value, error)
	queryValue            eval.Func
	within                eval.Func
	keyFilter             keyFilter // nil without one
	bounds                *bounds
	lookup                indexed // nil without one
	// volatile means that the filter may be put to each row only once.
	volatile bool
	wide     wideLookups

	query     types.Value
	pageSize  int64
	bound     float64
	structure index.Structure
	// graph and raw are the searcher's, if there are filter columns to test.
	graph *vecindex.Index
	raw   []byte
	// args are those of distanceTo.
	args     [2]types.Value
	strategy strategy
	reason   reason
	stream   index.Stream
	scored   rowSorter // of distances and row ids
	ids      []uint64
	coming   []uint64
	returned []rowstore.RowID
	// skip holds, sorted, what earlier strategies returned.
	skip           []rowstore.RowID
	seen, pastEdge int64
	mayScore       bool

	visited, pagesRead int
}

// byDistance puts NULLs last.
func byDistance(a, b []types.Value) int {
	if a[0].IsNull() || b[0].IsNull() {
		return int(b[0].Form()) - int(a[0].Form())
	}
	return types.Float8.Compare(a[0], b[0])
}

func (p *Program) newNearest(s *scan) *nearest {
	node := s.node.Nearest
	n := &nearest{
		scan: s, memory: ledger{p: p}, def: node.Index, distanceTo: p.frame.Apply(node.Exact),
		queryValue: p.frame.Compile(node.Query), within: p.frame.Compile(node.Within), bounds: p.newBounds(node.Limit),
	}
	n.ordering = methods.Of(n.def).Ordering
	n.searcher = n.ordering.NewSearcher(n.def, n.memory.hold)
	n.matchesOnly = n.ordering.MatchesOnly != nil && n.ordering.MatchesOnly(n.def)
	n.rechecks = n.ordering.Rechecks != nil && n.ordering.Rechecks(n.def)
	n.scored = p.newRowSorter(2, byDistance)
	n.keyFilter = p.newKeyFilter(s.node, node.Condition)
	n.lookup, _ = s.source.(indexed)
	if n.lookup != nil {
		n.wide = p.newWideLookups(s.node.Lookup)
	}
	n.volatile = plan.Volatile(s.node.Filter)
	rules, err := p.env.Host.IndexRules(n.def)
	if err == nil {
		n.indexer, err = p.env.Store.OpenIndexer(rules, n.def.OID, p.env.Frame)
	}
	if err != nil {
		p.fail(err)
		return n
	}
	n.carrier = n.indexer.Carrier
	return n
}

func (n *nearest) open() (err error) {
	n.endStream()
	n.searcher.Close()
	n.returned, n.skip, n.seen = n.returned[:0], nil, 0
	if n.query, err = n.queryValue(); err != nil {
		return err
	}
	if n.pageSize, err = n.bounds.pageSize(); err != nil {
		return err
	}
	within, err := n.within()
	n.bound = math.Inf(1)
	if !within.IsNull() {
		// The bound may have been computed backwards from the filter, with rounding.
		n.bound = within.Float() + boundMargin*(1+math.Abs(within.Float()))
	}
	if err = cmp.Or(err, n.p.env.Store.AwaitReplicated(n.p.ctx)); err != nil {
		return err
	}
	n.structure = n.p.env.Store.Structure(n.def)
	switch {
	case n.structure == nil:
		return n.scoreExactly(indexUnusable)
	case n.p.env.Store.Predates(n.p.Snapshot, n.def):
		return n.scoreExactly(snapshotTooOld)
	case n.wantsAll():
		return n.scoreExactly(noLimit)
	case n.query.IsNull():
		return n.scoreExactly(queryUnsearchable)
	}
	searchable, err := n.searcher.Open(n.p.ctx, n.structure, n.query)
	switch {
	case err != nil && n.p.env.Store.Lost(n.def, n.structure, err):
		return n.scoreExactly(indexUnusable)
	case err != nil:
		return err
	case !searchable: // the operator itself gives the right NaN or error
		return n.scoreExactly(queryUnsearchable)
	}
	n.reason = reason{cause: nothingListed}
	if n.node.Filter == nil {
		n.reason.cause = unfiltered
	}
	if ok, err := n.listFirst(); ok || err != nil {
		return err
	}
	if n.lookup != nil {
		if ok, err := n.scoreIfFew(); ok || err != nil {
			return err
		}
	}
	n.mayScore = !n.volatile
	if walker, ok := n.searcher.(*graph.Searcher); ok && n.keyFilter != nil {
		n.graph, n.raw = walker.Graph, walker.Query
		return n.search()
	}
	n.begin(walking, n.searcher.Search(n.hint(), n.p.Width))
	return nil
}

// wantsAll reports a LIMIT that turned out to be NULL, which is no limit.
func (n *nearest) wantsAll() bool { return n.bounds != nil && n.pageSize == unlimited }

// hint is the number of rows that the index should expect to be asked for.
func (n *nearest) hint() int {
	if n.bounds == nil {
		return 0
	}
	return int(min(n.pageSize, math.MaxInt32))
}

// expected is the number of rows that the costs are weighed for. A reader that has
// gone past the first page is taken to want as many rows again.
func (n *nearest) expected() float64 {
	page, passed := max(n.hint(), 10), len(n.returned)
	if passed > page {
		return float64(2 * passed)
	}
	return float64(max(page, passed+1))
}

// breakEven is the number of matches m at which scoring them costs as much as
// walking past the expected × rows/m candidates that it takes to find enough.
func (n *nearest) breakEven() int {
	return min(int(math.Sqrt(walkCost*n.expected()*float64(n.structure.Len()))), n.p.mostCandidates())
}

// walkIsLosing reports whether, at the rate that rows have passed so far,
// listing the matches is cheaper than the rest of the walk.
func (n *nearest) walkIsLosing() bool {
	if n.strategy != walking || !n.mayScore || n.seen < leastSample || n.seen == int64(len(n.returned)) {
		return false
	}
	rows, passed := float64(n.structure.Len()), float64(len(n.returned))
	share := (passed + 1) / float64(n.seen+1)
	listing := rows * (readCost + share)
	if n.lookup != nil {
		// The lookup is known to list more rows than break even, however few have passed.
		listing = max(rows*share, float64(n.breakEven()))
	}
	return listing < walkCost*min((n.expected()-passed)/share, n.mostLeft(), float64(n.searcher.Reach())-float64(n.seen))
}

func (n *nearest) begin(s strategy, stream index.Stream) {
	n.endStream()
	n.strategy, n.stream, n.pastEdge = s, stream, 0
	if len(n.returned) > 0 {
		n.skip = slices.Sorted(slices.Values(n.returned))
	}
}

func (n *nearest) endStream() {
	if n.stream != nil {
		n.visited, n.pagesRead = n.visited+n.stream.Visited(), n.pagesRead+n.stream.PagesRead()
		if n.reason.cause == keysTested {
			n.reason.choice = n.stream.Choice()
		}
		n.stream.Close()
		n.stream = nil
	}
}

// key returns the indexed value of n.row.
func (n *nearest) key() (types.Value, error) {
	if err := cmp.Or(n.p.tick(), n.table.Load(n.p.Snapshot, &n.row, n.indexer.Inputs)); err != nil {
		return types.Null, err
	}
	return n.indexer.Vector(&n.row)
}

// measure is distanceOf, unless there is a measurer.
func (n *nearest) measure(measurer index.Measurer, key types.Value) (types.Value, error) {
	if measurer == nil || key.IsNull() {
		return n.distanceOf(key)
	}
	distance, err := measurer(key)
	return types.FloatValue(distance), err
}

func (n *nearest) distanceOf(key types.Value) (types.Value, error) {
	n.args = [2]types.Value{key, n.query}
	return n.distanceTo(n.args[:])
}

// unlessFiltered drops the failure to measure a row that the filter removes, since the
// error would tell that a hidden row is there.
func (n *nearest) unlessFiltered(failure error) error {
	n.p.frame.Slots[n.node.Nearest.Distance] = types.FloatValue(math.Inf(-1)) // within any bound
	if ok, err := n.admit(); !ok {
		return err
	}
	return failure
}

func (n *nearest) next() (bool, error) {
	for {
		if err := n.listIfDue(); err != nil {
			return false, err
		}
		if n.walkIsLosing() {
			if err := n.scoreMatches(); err != nil {
				return false, err
			}
		}
		more, visible, err := n.candidate()
		if !more || err != nil {
			return false, err
		}
		if _, repeated := slices.BinarySearch(n.skip, n.row.ID); !visible || repeated {
			continue
		}
		ok, err := n.admit()
		if err != nil {
			return false, err
		}
		if ok {
			n.returned = append(n.returned, n.row.ID)
			return true, cmp.Or(n.fill(n.late), n.memory.hold(8))
		}
	}
}

// candidate fetches the next candidate into n.row, and its distance into the
// frame. The index only proposes: a candidate counts if the version that this
// snapshot sees still has the proposed vector.
func (n *nearest) candidate() (more, visible bool, err error) {
	distance := &n.p.frame.Slots[n.node.Nearest.Distance]
	if n.strategy == exact {
		scored, ok, err := n.scored.read()
		if !ok || err != nil {
			return false, false, err
		}
		*distance = scored[0]
		visible, err = n.p.Snapshot.Get(&n.table.Rows, rowstore.RowID(scored[1].Int()), &n.row)
		return true, visible, err
	}
	hit, ok, err := n.nextHit()
	if err != nil && n.p.env.Store.Lost(n.def, n.structure, err) {
		return true, false, n.scoreExactly(indexUnusable)
	}
	if !ok || err != nil {
		return false, false, err
	}
	*distance = types.FloatValue(hit.Distance)
	if n.rechecks {
		visible, err = n.recheck(hit, distance)
		if !visible || err != nil {
			n.seen++
			return true, false, err
		}
	}
	if distance.Float() > n.bound {
		n.pastEdge++
		return n.pastEdge < boundSlack, false, nil
	}
	n.seen, n.pastEdge = n.seen+1, 0
	if !visible {
		visible, err = n.fetch(hit)
	}
	return true, visible, err
}

// fetch reads a hit's row, and reports whether this snapshot sees the version that the hit is of.
func (n *nearest) fetch(hit index.Hit) (bool, error) {
	visible, err := n.p.Snapshot.Get(&n.table.Rows, rowstore.RowID(hit.Row), &n.row)
	return visible && n.row.VectorID(n.carrier) == hit.ID, cmp.Or(err, n.p.tick())
}

// recheck is fetch, and also computes the row's distance.
func (n *nearest) recheck(hit index.Hit, distance *types.Value) (bool, error) {
	if visible, err := n.fetch(hit); !visible || err != nil {
		return false, err
	}
	key, err := n.key()
	if err == nil {
		*distance, err = n.distanceOf(key)
	}
	return err == nil, err
}

// nextHit announces the rows of a round when it begins, so that the waits for their memory overlap.
func (n *nearest) nextHit() (index.Hit, bool, error) {
	begins := len(n.stream.Ahead()) == 0
	hit, ok, err := n.stream.Next()
	if begins && ok {
		n.coming = append(n.coming[:0], hit.Row)
		for _, later := range n.stream.Ahead()[:min(len(n.stream.Ahead()), mostAnnounced)] {
			n.coming = append(n.coming, later.Row)
		}
		n.p.Snapshot.Expect(&n.table.Rows, n.coming)
	}
	return hit, ok, err
}

func (n *nearest) close() {
	n.endStream()
	n.searcher.Close()
	if n.listing != nil {
		n.listing.forget()
	}
	n.memory.releaseAll()
	n.scored.forget()
	n.query, n.raw, n.args = types.Null, nil, [2]types.Value{}
	if cap(n.ids) > keptIDs || cap(n.returned) > keptIDs {
		n.ids, n.returned = nil, nil
	}
}

func (n *nearest) spilled() int64 { return n.scored.spilled() }
