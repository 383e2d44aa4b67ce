// Package search checks nearest-neighbour queries, over the wire and at default
// settings, against exact answers: under churn, filters and awkward data, and in
// every spelling. Each check also asks EXPLAIN whether the index served it.
package search
