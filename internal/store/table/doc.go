// Package table changes a table's rows: it computes generated columns, checks the
// constraints, and gives every index its entries.
package table
