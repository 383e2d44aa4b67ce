// Package search checks nearest-neighbour queries, over the wire and at default
// settings, against exact answers: under churn, filters and awkward data, and in
// every spelling. Each check also asks EXPLAIN whether the index served it.
//
// The scripts in testdata record what EXPLAIN shows, for other plans too. A
// statement ends with the line that ends in a semicolon, and its plan follows on
// lines that begin with "-->". To write those anew, and then review them:
//
//	go test ./tests/search -run TestPlans -rewrite
package search
