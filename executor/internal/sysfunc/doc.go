// Package sysfunc has the SQL functions and views that need a session or the running
// server: sequences, advisory locks, sizes, pg_stat_activity, yi_recall and their kin.
//
// Each file registers its own with package run as the program starts, so the package
// exports nothing and is imported for that effect.
package sysfunc
