// Package plans checks what EXPLAIN shows for the scripts in testdata.
//
// A statement ends with the line that ends in a semicolon. After each EXPLAIN
// comes its output, on lines that begin with "-->". To write those anew, and
// then review the difference:
//
//	go test ./tests/plans -rewrite
package plans
