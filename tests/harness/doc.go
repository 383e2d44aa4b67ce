// Package harness runs the real yisql binary for integration tests.
//
// Start gives a test a server of its own, on a free loopback port and in a
// temporary folder. When the test ends, the server must stop cleanly and
// "yisql check" must pass on what it left, so every test is also a test of
// the stored data. Nor may its log tell of damage, a panic or a data race. Under
// "go test -race" the server is built with -race too.
package harness
