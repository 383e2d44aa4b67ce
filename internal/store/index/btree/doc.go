// Package btree is the index method whose entries are in the order of their keys.
// It also stands in for hash and BRIN indexes.
package btree
