package postings

import "math/bits"

// windowSet is a set of the documents of one window.
type windowSet struct {
	words [windowSize / 64]uint64
	// used has a bit for each word that is not zero.
	used uint64
}

func (s *windowSet) addAll(postings []posting) {
	used := s.used
	for _, p := range postings {
		word := p.doc % windowSize / 64
		s.words[word] |= 1 << (p.doc % 64)
		used |= 1 << word
	}
	s.used = used
}

// drain empties the set, and returns its documents in order. Low is the window's first.
func (s *windowSet) drain(low uint32, into *[windowSize]uint32) []uint32 {
	var n uint
	for used := s.used; used != 0; used &= used - 1 {
		i := bits.TrailingZeros64(used) % len(s.words)
		for word := s.words[i]; word != 0; word &= word - 1 {
			into[n%windowSize] = low + uint32(64*i+bits.TrailingZeros64(word))
			n++
		}
		s.words[i] = 0
	}
	s.used = 0
	return into[:n]
}
