// Package gin is the inverted index method: a row has an entry for each term of
// its array or jsonb value.
package gin
