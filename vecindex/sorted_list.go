package vecindex

import (
	"iter"
	"slices"
	"sort"
)

// longestChunk bounds what an insert into a sortedList moves.
const longestChunk = 512

// sortedList is an ordered set in chunks. No chunk is empty, or less than five eighths
// full of its capacity but for a few items. Its methods find an item through a
// function that reports whether another comes at or after it.
type sortedList[T any] struct {
	chunks [][]T
}

// search returns the place of the first item that is reached, or else of the end.
func (l *sortedList[T]) search(reached func(T) bool) (chunk, at int) {
	if len(l.chunks) == 0 {
		return 0, 0
	}
	chunk = sort.Search(len(l.chunks)-1, func(i int) bool { return reached(l.chunks[i][len(l.chunks[i])-1]) })
	items := l.chunks[chunk]
	return chunk, sort.Search(len(items), func(i int) bool { return reached(items[i]) })
}

// first returns the first item that is reached.
func (l *sortedList[T]) first(reached func(T) bool) (item T, ok bool) {
	chunk, at := l.search(reached)
	if len(l.chunks) == 0 || at == len(l.chunks[chunk]) {
		return item, false
	}
	return l.chunks[chunk][at], true
}

// from yields the items from the first that is reached on.
func (l *sortedList[T]) from(reached func(T) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		for chunk, at := l.search(reached); chunk < len(l.chunks); chunk, at = chunk+1, 0 {
			for _, item := range l.chunks[chunk][at:] {
				if !yield(item) {
					return
				}
			}
		}
	}
}

func (l *sortedList[T]) insert(item T, reached func(T) bool) {
	if len(l.chunks) == 0 {
		l.chunks = [][]T{{item}}
		return
	}
	chunk, at := l.search(reached)
	items := l.chunks[chunk]
	if len(items) == cap(items) {
		items = refitted(items)
	}
	items = slices.Insert(items, at, item)
	l.chunks[chunk] = items
	if len(items) > longestChunk {
		l.chunks[chunk] = refitted(items[:len(items)/2])
		l.chunks = slices.Insert(l.chunks, chunk+1, refitted(items[len(items)/2:]))
	}
}

// remove takes out the first item that is reached. There must be one.
func (l *sortedList[T]) remove(reached func(T) bool) {
	chunk, at := l.search(reached)
	items := slices.Delete(l.chunks[chunk], at, at+1)
	if 8*len(items) < 5*cap(items) {
		items = refitted(items)
	}
	l.chunks[chunk] = items
	if len(items) == 0 {
		l.chunks = slices.Delete(l.chunks, chunk, chunk+1)
	}
	l.mergeIfSmall(chunk)
	l.mergeIfSmall(chunk - 1)
}

// mergeIfSmall joins a chunk and the next.
func (l *sortedList[T]) mergeIfSmall(chunk int) {
	if chunk >= 0 && chunk+1 < len(l.chunks) && len(l.chunks[chunk])+len(l.chunks[chunk+1]) <= longestChunk/2 {
		l.chunks[chunk] = slices.Concat(l.chunks[chunk], l.chunks[chunk+1])
		l.chunks = slices.Delete(l.chunks, chunk+1, chunk+2)
	}
}

// refitted copies items to where they have a quarter more room.
func refitted[T any](items []T) []T {
	return append(make([]T, 0, len(items)+len(items)/4+1), items...)
}
