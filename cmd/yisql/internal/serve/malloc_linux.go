package serve

/*
#include <malloc.h>
#include <stdlib.h>

// Pebble keeps its cache in C's heap, and goroutines wander between threads. Left
// alone, glibc gives each thread an arena that grows toward the size of the whole
// cache, and strands old memtables among its blocks. Go's threads take their arenas
// before any Go code runs, hence a constructor.
__attribute__((constructor)) static void keepHeapSmall(void) {
#ifdef __GLIBC__
	if (!getenv("MALLOC_ARENA_MAX")) {
		mallopt(M_ARENA_MAX, 1);
	}
	mallopt(M_MMAP_THRESHOLD, 1 << 20);
	mallopt(M_TRIM_THRESHOLD, 2 << 20);
#endif
}
*/
import "C"
