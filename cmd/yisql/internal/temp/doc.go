// Package temp is the "yisql temp" command: a throwaway server for the length of
// another program, such as a test suite.
//
// The server runs in this process, so it cannot outlive it. Its port is open to
// every user of the machine, so it has a random password, which reaches the program
// through the environment and never through arguments.
//
// Its folder is removed by the first of these that can: this process as it ends, a
// small shell that waits for this process to die, or the next "yisql temp".
package temp
