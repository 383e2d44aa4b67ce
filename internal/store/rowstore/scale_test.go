//go:build !race

package rowstore

// rounds is how many crashes, elections or index builds one seed goes through.
const defaultSeeds, rounds = 3, 8
