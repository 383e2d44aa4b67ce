package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

const (
	// zipfExponent is that at which the largest tenant has half of the rows.
	zipfExponent   = 1.73
	smallestTenant = 10
	regions        = 64
	tenantQueries  = 100
)

var costUnit = unit{name: "× unfiltered"}

// A tenancy is one way of dealing the rows to tenants, stored in a column.
type tenancy struct {
	column string
	ids    []int // those of the largest tenant first
}

// A tenantCase is a tenancy, and the queries that a tenant with the given rows asks.
type tenantCase struct {
	tenancy
	name, title string
	queries     func(ids []int) [][]float32
}

// tenantStarts returns where each tenant's rows begin, and then where the last one's end.
func tenantStarts(rows int) []int {
	starts := []int{0}
	for end := 0; end < rows; {
		size := float64(rows) / 2 / math.Pow(float64(len(starts)), zipfExponent)
		end = min(rows, end+max(int(size), smallestTenant))
		starts = append(starts, end)
	}
	return starts
}

// measuredTenants returns the ten largest, and then ever fewer down to one of the smallest.
func measuredTenants(starts []int) (tenants []int) {
	for rank := 1; ; {
		tenants = append(tenants, rank-1)
		if rank == len(starts)-1 || starts[rank]-starts[rank-1] <= smallestTenant {
			return tenants
		}
		if rank < 10 {
			rank++
		} else {
			rank = min(2*rank, len(starts)-1)
		}
	}
}

// regionOf returns which of some rows, spaced evenly through the data, is nearest.
func (r *run) regionOf(vector []float32) (region int) {
	least := float32(math.Inf(1))
	for i := range regions {
		distance := r.distance.distance(vector, r.data.vectors[i*r.data.rows/regions])
		if distance < least {
			region, least = i, distance
		}
	}
	return region
}

func (r *run) tenantCases() []tenantCase {
	spread := tenancy{"tenant", rand.New(rand.NewPCG(3, 4)).Perm(r.data.rows)}
	rowRegions, queryRegions := make([]int, r.data.rows), make([]int, len(r.data.queries))
	for id := range rowRegions {
		rowRegions[id] = r.regionOf(r.data.vectors[id])
	}
	for i, query := range r.data.queries {
		queryRegions[i] = r.regionOf(query)
	}
	regional := tenancy{"regional_tenant", slices.Clone(spread.ids)}
	slices.SortStableFunc(regional.ids, func(a, b int) int { return cmp.Compare(rowRegions[a], rowRegions[b]) })

	anywhere := func([]int) [][]float32 { return r.data.queries }
	atHome := func(ids []int) (queries [][]float32) {
		for i, region := range queryRegions {
			if rowRegions[ids[0]] <= region && region <= rowRegions[ids[len(ids)-1]] {
				queries = append(queries, r.data.queries[i])
			}
		}
		if queries == nil {
			return r.data.queries
		}
		return queries
	}
	return []tenantCase{
		{spread, "spread", "tenants spread over the space", anywhere},
		{regional, "home", "tenants in regions, queries from their own", atHome},
		{regional, "away", "tenants in regions, queries from anywhere", anywhere},
	}
}

func (r *run) tenants(ctx context.Context) error {
	r.progress.show("%s: dealing out the rows", r.workload)
	starts, cases := tenantStarts(r.data.rows), r.tenantCases()
	r.live, r.indexed = nil, false // any later workload needs another table
	err := r.inTurn(0, "loading and indexing", func(s *server) error {
		return r.loadTenants(ctx, s, starts, cases[0].tenancy, cases[1].tenancy)
	})
	if err != nil {
		return err
	}
	for _, c := range cases {
		if err := r.measureTenants(ctx, c, starts); err != nil {
			return err
		}
	}
	return nil
}

// loadTenants gives yisql filter columns, and any other server a b-tree on each.
func (r *run) loadTenants(ctx context.Context, s *server, starts []int, spread, regional tenancy) error {
	table := r.tableOn(s)
	create := fmt.Sprintf("CREATE TABLE %s (id bigint PRIMARY KEY, %s int, %s int, embedding vector(%d))",
		table, spread.column, regional.column, r.data.dimensions)
	if s.hasTable {
		create = "DROP TABLE " + table + "; " + create
	}
	if _, err := s.exec(ctx, create); err != nil {
		return err
	}
	s.hasTable = true
	first, second := spread.owners(starts), regional.owners(starts)
	rows := &copyStream{
		data: r.data, ids: idRange(0, r.data.rows), scratch: r.data.scratch(),
		integers: func(id int) (int, int) { return first[id], second[id] },
	}
	if err := rows.copyTo(ctx, s.control, table); err != nil {
		return err
	}
	if strings.Contains(s.version, "yisql") {
		_, err := r.indexVectors(ctx, s, ", "+spread.column+", "+regional.column)
		return err
	}
	if _, err := r.indexVectors(ctx, s, ""); err != nil {
		return err
	}
	_, err := s.exec(ctx, fmt.Sprintf("CREATE INDEX ON %[1]s (%[2]s); CREATE INDEX ON %[1]s (%[3]s); ANALYZE %[1]s", table, spread.column, regional.column))
	return err
}

// owners returns each row's tenant.
func (t tenancy) owners(starts []int) []int {
	owners := make([]int, len(t.ids))
	for tenant := range len(starts) - 1 {
		for _, id := range t.ids[starts[tenant]:starts[tenant+1]] {
			owners[id] = tenant
		}
	}
	return owners
}

func (r *run) measureTenants(ctx context.Context, c tenantCase, starts []int) error {
	const size = "rows of the tenant"
	costChart := chart{Name: "tenants-" + c.name + "-cost", Title: "Cost of a search: " + c.title, X: size, Y: costUnit.name, LogX: true}
	recallChart := chart{Name: "tenants-" + c.name + "-recall", Title: "Recall: " + c.title, X: size, Y: recallUnit.name, LogX: true}
	costs, recalls := map[*server][]float64{}, map[*server][]float64{}
	for turn, tenant := range measuredTenants(starts) {
		ids := c.ids[starts[tenant]:starts[tenant+1]]
		data := *r.data
		data.queries = c.queries(ids)
		t := newTruth(&data, r.distance, slices.Sorted(slices.Values(ids)), tenantQueries, r.k)
		name := fmt.Sprintf("%s, %s rows", c.name, number(float64(len(ids))))
		err := r.inTurn(turn, name, func(s *server) error {
			m, err := r.measureTenant(ctx, s, fmt.Sprintf(" WHERE %s = %d", c.column, tenant), t)
			if err != nil {
				return err
			}
			r.record(s, name, milliseconds, m.milliseconds)
			r.record(s, name, costUnit, m.cost)
			r.record(s, name, recallUnit, m.recall)
			r.plot(s, costChart, float64(len(ids)), m.cost)
			r.plot(s, recallChart, float64(len(ids)), m.recall)
			costs[s], recalls[s] = append(costs[s], m.cost), append(recalls[s], m.recall)
			return nil
		})
		if err != nil {
			return err
		}
	}
	for _, s := range r.servers {
		r.record(s, c.name+", mean of the sizes", costUnit, sum(costs[s])/float64(len(costs[s])))
		r.record(s, c.name+", worst size", costUnit, slices.Max(costs[s]))
		r.record(s, c.name+", worst size", recallUnit, slices.Min(recalls[s]))
	}
	return nil
}

type tenantMeasure struct{ milliseconds, cost, recall float64 }

// measureTenant has one client ask each query with the filter and without, in every
// round. A query's time is its least, which leaves out the waits of a busy machine.
func (r *run) measureTenant(ctx context.Context, s *server, where string, t *truth) (tenantMeasure, error) {
	one, err := s.searchers(ctx, 1, "SET hnsw.iterative_scan = relaxed_order")
	if err != nil {
		return tenantMeasure{}, err
	}
	defer one.close()
	const unfiltered, filtered = 0, 1
	count, found, wanted := len(t.nearest), 0, 0
	statements := []string{unfiltered: r.searchSQL(s, "", "$1"), filtered: r.searchSQL(s, where, "$1")}
	times := [][]float64{slices.Repeat([]float64{math.Inf(1)}, count), slices.Repeat([]float64{math.Inf(1)}, count)}
	_, err = one.repeat(2*count*r.rounds, func(c *client, i int) error {
		query, kind := i%count, i/count%2
		c.buffer = appendVector(c.buffer[:0], t.data.queries[query])
		start := time.Now()
		err := c.execute(statements[kind], c.buffer)
		times[kind][query] = min(times[kind][query], 1000*time.Since(start).Seconds())
		if err != nil || kind == unfiltered {
			return err
		}
		hits, err := t.hits(query, c.ids)
		found, wanted = found+hits, wanted+len(t.nearest[query])
		return err
	})
	total := sum(times[filtered])
	return tenantMeasure{total / float64(count), total / sum(times[unfiltered]), float64(found) / float64(max(wanted, 1))}, err
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}
