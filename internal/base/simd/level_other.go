//go:build !amd64

package simd

func detect() level { return portable }

// The names of the x86 kernels stand for their twins here, so that the
// dispatching code is the same on every processor.

func l2SquaredAVX2(a, b []float32) float32               { return l2SquaredGo(a, b) }
func dotAVX2(a, b []float32) float32                     { return dotGo(a, b) }
func l1AVX2(a, b []float32) float32                      { return l1Go(a, b) }
func cosineSumsAVX2(a, b []float32) (ab, aa, bb float32) { return cosineSumsGo(a, b) }
func halfToFloatAVX2(dst []float32, src []byte)          { halfToFloatGo(dst, src) }
func hadamardAVX2(v, factors []float32)                  { hadamardGo(v, factors) }
func columnL2AVX2(out *Row, v []float32, columns []Row)  { columnL2Go(out, v, columns) }
func columnDotAVX2(out *Row, v []float32, columns []Row) { columnDotGo(out, v, columns) }
func leastAVX2(row *Row) uint8                           { return leastGo(row) }
func prefetch([]byte)                                    {}

func scoreInt8AVX2(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreInt8Go(out, arena, stride, slots, p)
}

func scoreInt8AVX512(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreInt8Go(out, arena, stride, slots, p)
}

func scoreInt4AVX2(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreInt4Go(out, arena, stride, slots, p)
}

func scoreInt4AVX512(out []float32, arena []byte, stride int, slots []uint32, p *Probe) bool {
	return scoreInt4Go(out, arena, stride, slots, p)
}

func scoreTableAVX2(out []float32, arena []byte, stride int, slots []uint32, table []Row) bool {
	return scoreTableGo(out, arena, stride, slots, table)
}

func scoreCentroidsL2AVX2(out []float32, arena []byte, stride int, slots []uint32, query, centroids []float32, width int) bool {
	return scoreCentroidsL2Go(out, arena, stride, slots, query, centroids, width)
}

func scoreCentroidsDotAVX2(out []float32, arena []byte, stride int, slots []uint32, query, centroids []float32, width int) bool {
	return scoreCentroidsDotGo(out, arena, stride, slots, query, centroids, width)
}
