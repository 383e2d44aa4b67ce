package simd

// level is a family of instructions. Each includes those before it.
type level uint8

const (
	portable level = iota
	avx2           // with FMA and F16C
	avx512         // with BW, VL and VNNI
)

// active changes only in tests.
var active = detect()

// Level names the kernels in use: "avx512", "avx2" or "portable".
func Level() string {
	return [...]string{"portable", "avx2", "avx512"}[active]
}
