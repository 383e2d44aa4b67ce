// Package simd holds the arithmetic that searches spend their time in.
//
// Every kernel exists twice: as Go assembly, written by the program in gen,
// and as a plain loop that serves other processors and against which the
// assembly is tested. The choice is made once, at start-up.
//
// The Score functions compare one query with many codes, picked by slot from
// one arena, in a single call. A graph walk visits codes in an order that no
// cache can guess, so its cost is memory latency; a batch lets the kernel
// prefetch the codes ahead while it multiplies the ones that have arrived.
//
// Kernels over float32 vectors use AVX2 even where AVX-512 exists. They wait
// on memory either way, and one order of summation means that every x86
// server gives a query the very same distances.
package simd

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd
