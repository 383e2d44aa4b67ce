package bench

import (
	"context"
	"fmt"
	"slices"
)

type workload struct {
	name, group, summary string
	perform              func(*run, context.Context) error
}

// workloads run in this order, whichever are chosen.
var workloads = []workload{
	{"load", "standard", "COPY into a table with no vector index", (*run).load},
	{"build", "standard", "CREATE INDEX", (*run).build},
	{"size", "standard", "disk taken by the table and its index", (*run).size},
	{"search", "standard", "searches at default settings, and at the width that just reaches --recall", (*run).search},
	{"curve", "standard", "searches against recall, over a range of widths", (*run).curve},
	{"literal", "standard", "a vector sent as text against a prepared statement", (*run).literal},
	{"permissions", "standard", "searches whose filter lies in other tables, for 20 rows and for half", (*run).permissions},
	{"filter", "standard", "filtered searches, with a b-tree on the column", (*run).filterIndexed},
	{"filter-unindexed", "standard", "the same with no b-tree", (*run).filter},
	{"insert", "standard", "single-row inserts, one commit each", (*run).insert},
	{"update", "standard", "single-row updates of another column", (*run).update},
	{"replace", "standard", "a tenth of the rows deleted and as many inserted", (*run).replace},
	{"delete", "standard", "a tenth of the rows deleted, and left so", (*run).delete},
	{"mixed", "standard", "latency of a light search load while writers insert flat out", (*run).mixed},
	{"tenants", "tenants", "searches within tenants of Zipf sizes, against unfiltered ones", (*run).tenants},
	{"churn-replace", "churn", "every row replaced, beside searches", (*run).churnReplace},
	{"churn-delete-50", "churn", "half the rows deleted, beside searches", churnDelete(50)},
	{"churn-delete-95", "churn", "95% of the rows deleted, beside searches", churnDelete(95)},
	{"churn-drift", "churn", "16 clusters, 8 live, the oldest replaced by the next", (*run).churnDrift},
	{"clumps-copies", "clumps", "runs of noisy copies of each row inserted in order, then half replaced", (*run).clumpsOfCopies},
	{"clumps-frames", "clumps", "the same with each row as a square image, slightly shifted", (*run).clumpsOfFrames},
	{"documents", "documents", "the best chunk of each document, by GROUP BY and by DISTINCT ON", (*run).documents},
	{"words", "words", "BM25, or else GIN and ts_rank: fresh, beside writers, and with every row replaced twice", (*run).words},
	{"fusion", "fusion", "reciprocal rank fusion of a vector search and BM25, against its two halves", (*run).fusion},
}

func (w workload) answersTo(name string) bool {
	return name == w.name || name == w.group || name == "all"
}

func chooseWorkloads(names []string) ([]workload, error) {
	for _, name := range names {
		if !slices.ContainsFunc(workloads, func(w workload) bool { return w.answersTo(name) }) {
			return nil, fmt.Errorf("there is no workload %q; choose standard, churn, clumps, all, or from\n%s", name, describeWorkloads())
		}
	}
	return slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool {
		return !slices.ContainsFunc(names, w.answersTo)
	}), nil
}
