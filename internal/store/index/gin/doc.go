// Package gin is the inverted index method: a row has an entry for each term of
// its array or jsonb value, for each lexeme of its tsvector, or for each trigram
// of its text.
package gin
