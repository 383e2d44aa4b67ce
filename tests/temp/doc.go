// Package temp tests "yisql temp" as a process: its variables, exit status and
// signals, and that it leaves nothing behind. Its examples run in tests/clients.
package temp
