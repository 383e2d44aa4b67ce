// Package jsonpath reads and prints the SQL/JSON path language, as
// PostgreSQL 15 has it.
//
// It knows only syntax. The jsonpath type stores what [Path.String] prints,
// which [Parse] reads back as the same tree; package builtin evaluates trees
// and derives index terms from them. The height of a tree is bounded, so its
// users may recurse freely.
package jsonpath
