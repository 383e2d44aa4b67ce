// Package serve is the "yisql serve" command: it turns flags and variables
// into an engine and a server, and runs them until it is told to stop.
//
// Whatever can be refused is refused before the data folder is touched, and
// each refusal says what to do. The port is taken before the engine opens, so
// clients that arrive during a recovery wait rather than fail.
package serve
