//go:build race

package vecindex

const raceDetector = true
