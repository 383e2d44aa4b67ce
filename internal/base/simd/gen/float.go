package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func floatKernels() {
	const one = "func(a, b []float32) float32"
	kernel("l2SquaredAVX2", one)
	reduce(1, func(a, b Register, sums []Register) {
		VSUBPS(b, a, a)
		VFMADD231PS(a, a, sums[0])
	})

	kernel("dotAVX2", one)
	reduce(1, func(a, b Register, sums []Register) { VFMADD231PS(a, b, sums[0]) })

	kernel("l1AVX2", one)
	reduce(1, func(a, b Register, sums []Register) {
		VSUBPS(b, a, a)
		VPSLLD(U8(1), a, a) // drops the sign
		VPSRLD(U8(1), a, a)
		VADDPS(a, sums[0], sums[0])
	})

	kernel("cosineSumsAVX2", "func(a, b []float32) (ab, aa, bb float32)")
	reduce(3, func(a, b Register, sums []Register) {
		VFMADD231PS(a, b, sums[0])
		VFMADD231PS(a, a, sums[1])
		VFMADD231PS(b, b, sums[2])
	})

	halfToFloat()
	hadamard()
}

// reduce emits a pass over two vectors that returns some sums. step adds the
// terms of a and b to them, at whatever width its registers have.
func reduce(results int, step func(a, b Register, sums []Register)) {
	const unroll = 4
	a, b, left := base("a"), base("b"), length("a")
	sums := make([][]VecVirtual, results)
	for r := range sums {
		sums[r] = zeroed(unroll, YMM)
	}
	current := make([]Register, results)
	eights := func(n int) {
		for u := range n {
			x, y := YMM(), YMM()
			VMOVUPS(Mem{Base: a, Disp: 32 * u}, x)
			VMOVUPS(Mem{Base: b, Disp: 32 * u}, y)
			for r := range sums {
				current[r] = sums[r][u]
			}
			step(x, y, current)
		}
		advance(32*n, a, b)
	}
	countdown("blocks", left, 8*unroll, func() { eights(unroll) })
	countdown("eights", left, 8, func() { eights(1) })
	for r := range sums {
		current[r] = total(sums[r])
	}
	countdown("ones", left, 1, func() {
		x, y := XMM(), XMM()
		VMOVSS(Mem{Base: a}, x)
		VMOVSS(Mem{Base: b}, y)
		step(x, y, current)
		advance(4, a, b)
	})
	VZEROUPPER()
	for r, sum := range current {
		Store(sum, ReturnIndex(r))
	}
	RET()
}

func halfToFloat() {
	kernel("halfToFloatAVX2", "func(dst []float32, src []byte)")
	dst, src := base("dst"), base("src")
	countdown("eights", length("dst"), 8, func() {
		v := YMM()
		VCVTPH2PS(Mem{Base: src}, v)
		VMOVUPS(v, Mem{Base: dst})
		advance(16, src)
		advance(32, dst)
	})
	leave()
}

func hadamard() {
	kernel("hadamardAVX2", "func(v, factors []float32)")
	v, factors := base("v"), base("factors")
	countdown("blocks", length("v"), 32, func() {
		var block [4]VecVirtual
		for i := range block {
			x := YMM()
			VMOVUPS(Mem{Base: v, Disp: 32 * i}, x)
			VMULPS(Mem{Base: factors, Disp: 32 * i}, x, x)
			butterflyWithin(x, 0b10101010, func(to Op) { VPERMILPS(U8(0b10110001), x, to) })
			butterflyWithin(x, 0b11001100, func(to Op) { VPERMILPS(U8(0b01001110), x, to) })
			butterflyWithin(x, 0b11110000, func(to Op) { VPERM2F128(U8(1), x, x, to) })
			block[i] = x
		}
		for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
			a, b, difference := block[pair[0]], block[pair[1]], YMM()
			VSUBPS(b, a, difference)
			VADDPS(b, a, a)
			block[pair[1]] = difference
		}
		for i, x := range block {
			VMOVUPS(x, Mem{Base: v, Disp: 32 * i})
		}
		advance(128, v, factors)
	})
	leave()
}

// butterflyWithin pairs the lanes of x as swap does, and leaves each pair's
// difference in the lane that upper marks and its sum in the other.
func butterflyWithin(x VecVirtual, upper uint8, swap func(to Op)) {
	partner, difference := YMM(), YMM()
	swap(partner)
	VSUBPS(x, partner, difference)
	VADDPS(partner, x, x)
	VBLENDPS(U8(upper), difference, x, x)
}
