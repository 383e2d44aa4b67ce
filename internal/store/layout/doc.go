// Package layout reads stored rows as the catalog now defines their table: it
// knows which columns are stored apart, and what rows older than a column hold.
package layout
