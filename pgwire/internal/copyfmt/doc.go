// Package copyfmt reads and writes the three formats of COPY: text, CSV and
// binary, with PostgreSQL 15's options, rules and errors.
//
// A Format is a COPY statement's options, checked. It knows nothing of
// messages: a Reader takes any stream, however its rows are cut into reads,
// and rows are written by appending to a buffer.
//
// A Reader works in place in one buffer, which grows to hold the longest row
// and no further than its limit. A field is copied only if its value keeps
// the text, so numbers and vectors are parsed where they arrived.
package copyfmt
