// Package reloption checks and reads the WITH options of tables and indexes.
package reloption
