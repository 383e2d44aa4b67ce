// Package graph is the index method for nearest vectors. It is derived, and its
// structures are those of package vecindex.
package graph
