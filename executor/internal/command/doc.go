// Package command runs the statements that are neither queries nor definitions, and
// that need nothing of the protocol: SET, SHOW, EXPLAIN, LOCK, VACUUM and their kin.
//
// Each registers its handler with package run as the program starts.
package command
