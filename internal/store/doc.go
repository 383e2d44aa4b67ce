// Package store is a data folder: it opens, backs up and replaces the row store
// together with the indexes that are derived from it. Package table writes rows,
// and package index keeps the indexes in step with them.
package store
