//go:build race

package rowstore

// Under the race detector Pebble checks its own invariants, and is thirty times slower.
const defaultSeeds, rounds = 1, 3
