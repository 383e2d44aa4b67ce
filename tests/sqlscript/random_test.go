package sqlscript

import (
	"flag"
	"math/rand/v2"
	"regexp"
)

var (
	seed   = flag.Uint64("seed", 1, "seed of the generators")
	rounds = flag.Int("rounds", 1, "how many times the usual number of statements to generate")
)

// placeholder is what a generator replaces in a template.
var placeholder = regexp.MustCompile(`\{.\}`)

type random struct{ *rand.Rand }

func newRandom() random { return random{rand.New(rand.NewPCG(*seed, 0))} }

func pick[T any](r random, among []T) T { return among[r.IntN(len(among))] }

func (r random) one(among ...string) string { return pick(r, among) }

func (r random) chance(percent int) bool { return r.IntN(100) < percent }

func (r random) maybe(percent int, text string) string {
	if r.chance(percent) {
		return text
	}
	return ""
}
