// Package crash tests what docs/durability.md promises, on the whole engine.
//
// One workload serves most tests. Each of its writers commits a numbered series
// of transactions, and records the number in the last. What a writer's rows must
// be is a function of that number, so after any fault it takes only two checks:
// that the number lies between the last acknowledged and the last begun, and
// that the rows are exactly those for it.
//
// Faults come in two ways. A real server is killed, or its files are damaged.
// Or the engine runs in this process, behind a real socket, on a simulated disk
// that can lose power, fill up and fail.
package crash
