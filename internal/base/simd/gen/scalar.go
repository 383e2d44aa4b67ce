package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Offsets within simd.Probe and a code.
const (
	scaleAt, normAt, biasAt, sumAt = 0, 4, 8, 12
	headerSize                     = 16
	valuesAt, innerProductAt       = 16, 40
)

// An integerDot multiplies a query with four codes.
type integerDot struct {
	// step adds to each sum the products of one register's worth of a code.
	// The query's second half lies at high, which matters only to nibbles.
	step func(alloc func() VecVirtual, low, high Mem, codes []Mem, sums []VecVirtual)
	// correct turns the four sums into the true inner products.
	correct func(dots, codeSums, probe Register)
}

func scalarKernels() {
	scalarKernel("scoreInt8AVX2", false, int8AVX2)
	scalarKernel("scoreInt8AVX512", true, int8VNNI)
	scalarKernel("scoreInt4AVX2", false, func() integerDot { return int4(false) })
	scalarKernel("scoreInt4AVX512", true, func() integerDot { return int4(true) })
}

// int8AVX2 moves the query's signs onto the code, because VPMADDUBSW wants one
// side unsigned. No value is -128, so its 16-bit sums cannot saturate.
func int8AVX2() integerDot {
	ones := splat(0x00010001, YMM)
	return integerDot{
		step: func(_ func() VecVirtual, low, _ Mem, codes []Mem, sums []VecVirtual) {
			query, magnitude := YMM(), YMM()
			VMOVDQU(low, query)
			VPABSB(query, magnitude)
			for i, code := range codes {
				v := YMM()
				VMOVDQU(code, v)
				VPSIGNB(query, v, v)
				VPMADDUBSW(v, magnitude, v)
				VPMADDWD(ones, v, v)
				VPADDD(v, sums[i], sums[i])
			}
		},
		correct: func(_, _, _ Register) {},
	}
}

// int8VNNI makes the query unsigned by adding 128, and takes 128 times the
// code's sum off afterwards.
func int8VNNI() integerDot {
	signs := splat(0x80808080, ZMM)
	return integerDot{
		step: func(alloc func() VecVirtual, low, _ Mem, codes []Mem, sums []VecVirtual) {
			query := alloc()
			VPXORD(low, sized(signs, query), query)
			for i, code := range codes {
				VPDPBUSD(code, query, sized(sums[i], query))
			}
		},
		correct: func(dots, codeSums, _ Register) {
			VPSLLD(U8(7), codeSums, codeSums)
			VPSUBD(codeSums, dots, dots)
		},
	}
}

// int4 multiplies by the nibbles u as they are; the values are 2u-15.
func int4(vnni bool) integerDot {
	var nibble, ones VecVirtual
	load, and := VMOVDQU, VPAND
	if vnni {
		nibble = splat(0x0f0f0f0f, ZMM)
		load, and = func(from, to Op) { VMOVDQU64(from, to) }, func(a, b, to Op) { VPANDD(a, b, to) }
	} else {
		nibble, ones = splat(0x0f0f0f0f, YMM), splat(0x00010001, YMM)
	}
	return integerDot{
		step: func(alloc func() VecVirtual, low, high Mem, codes []Mem, sums []VecVirtual) {
			lowQuery, highQuery := alloc(), alloc()
			load(low, lowQuery)
			load(high, highQuery)
			for i, code := range codes {
				lo, hi := alloc(), alloc()
				sum := sized(sums[i], lo)
				load(code, lo)
				VPSRLW(U8(4), lo, hi)
				and(sized(nibble, lo), lo, lo)
				and(sized(nibble, hi), hi, hi)
				if vnni {
					VPDPBUSD(lowQuery, lo, sum)
					VPDPBUSD(highQuery, hi, sum)
					continue
				}
				VPMADDUBSW(lowQuery, lo, lo)
				VPMADDUBSW(highQuery, hi, hi)
				VPADDW(hi, lo, lo)
				VPMADDWD(ones, lo, lo)
				VPADDD(lo, sum, sum)
			}
		},
		correct: func(dots, _, probe Register) {
			sum, sixteen := XMM(), XMM()
			VPBROADCASTD(Mem{Base: probe, Disp: sumAt}, sum)
			VPSLLD(U8(4), sum, sixteen)
			VPADDD(dots, dots, dots)
			VPADDD(sum, dots, dots)
			VPSUBD(sixteen, dots, dots)
		},
	}
}

// sized returns r at the width of like.
func sized(r, like VecVirtual) Register {
	if like.Size() == 64 {
		return r.AsZ()
	}
	return r.AsY()
}

func scalarKernel(name string, wide bool, newDot func() integerDot) {
	batch(name, "p *Probe", 4, func() func([]Register, Register) {
		dot, probe := newDot(), Load(Param("p"), GP64())
		return func(codes []Register, position Register) {
			dots := fourTotals(multiply(dot, wide, probe, codes))
			scales, norms, biases, sums := headers(codes)
			dot.correct(dots, sums, probe)
			storeFour(distances(probe, dots, scales, norms, biases), position)
		}
	})
}

// multiply runs dot over the values of four codes and returns YMM sums.
func multiply(dot integerDot, wide bool, probe Register, codes []Register) []VecVirtual {
	low, high, left, offset := GP64(), GP64(), Load(Param("stride"), GP64()), zero()
	SUBQ(U8(headerSize), left)
	MOVQ(Mem{Base: probe, Disp: valuesAt}, low)
	LEAQ(Mem{Base: low, Index: left, Scale: 1}, high)
	values := make([]Mem, len(codes))
	for i, code := range codes {
		values[i] = Mem{Base: code, Index: offset, Scale: 1, Disp: headerSize}
	}
	sums := zeroed(len(codes), YMM)
	steps := func(label string, bytes int, alloc func() VecVirtual) {
		countdown(label, left, bytes, func() {
			dot.step(alloc, Mem{Base: low}.Idx(offset, 1), Mem{Base: high}.Idx(offset, 1), values, sums)
			advance(bytes, offset)
		})
	}
	if wide {
		steps("wide", 64, ZMM)
		for _, sum := range sums {
			upper := YMM()
			VEXTRACTI64X4(U8(1), sum.AsZ(), upper)
			VPADDD(upper, sum, sum)
		}
	}
	steps("narrow", 32, YMM)
	return sums
}

// fourTotals returns the totals of four YMM registers of integers, in one XMM.
func fourTotals(sums []VecVirtual) Register {
	fold := func(low, high func(...Op), a, b VecVirtual) {
		other := YMM()
		high(b, a, other)
		low(b, a, a)
		VPADDD(other, a, a)
	}
	fold(VPUNPCKLDQ, VPUNPCKHDQ, sums[0], sums[1])
	fold(VPUNPCKLDQ, VPUNPCKHDQ, sums[2], sums[3])
	fold(VPUNPCKLQDQ, VPUNPCKHQDQ, sums[0], sums[2])
	totals := XMM()
	VEXTRACTI128(U8(1), sums[0], totals)
	VPADDD(sums[0].AsX(), totals, totals)
	return totals
}

// headers transposes the headers of four codes into a register per field.
func headers(codes []Register) (scales, norms, biases, sums Register) {
	var first, second [2]Register
	for i := range 2 {
		first[i], second[i] = XMM(), XMM()
		VMOVUPS(Mem{Base: codes[2*i]}, first[i])
		VUNPCKHPS(Mem{Base: codes[2*i+1]}, first[i], second[i])
		VUNPCKLPS(Mem{Base: codes[2*i+1]}, first[i], first[i])
	}
	scales, norms, biases, sums = XMM(), XMM(), XMM(), XMM()
	VUNPCKLPD(first[1], first[0], scales)
	VUNPCKHPD(first[1], first[0], norms)
	VUNPCKLPD(second[1], second[0], biases)
	VUNPCKHPD(second[1], second[0], sums)
	return scales, norms, biases, sums
}

// distances is simd.Probe.distance, operation for operation.
func distances(probe, dots, scales, norms, biases Register) Register {
	result := XMM()
	VBROADCASTSS(Mem{Base: probe, Disp: scaleAt}, result)
	VMULPS(result, scales, scales)
	VCVTDQ2PS(dots, dots)
	VMULPS(scales, dots, dots)
	CMPB(Mem{Base: probe, Disp: innerProductAt}, U8(0))
	JNE(LabelRef("inner_product"))
	VBROADCASTSS(Mem{Base: probe, Disp: normAt}, result)
	VADDPS(norms, result, result)
	VADDPS(dots, dots, dots)
	VSUBPS(dots, result, result)
	VMAXPS(zeroed(1, XMM)[0], result, result)
	JMP(LabelRef("store"))
	Label("inner_product")
	VBROADCASTSS(Mem{Base: probe, Disp: biasAt}, result)
	VADDPS(biases, result, result)
	VSUBPS(dots, result, result)
	Label("store")
	return result
}

// storeFour writes as many of four results as out has room for.
func storeFour(results, position Register) {
	out, left := Mem{Base: base("out"), Index: position, Scale: 4}, length("out")
	SUBQ(position, left)
	CMPQ(left, U8(4))
	JGE(LabelRef("all_four"))
	for i := range 3 {
		VEXTRACTPS(U8(i), results, out.Offset(4*i))
		DECQ(left)
		JZ(LabelRef("finished"))
	}
	Label("all_four")
	VMOVUPS(results, out)
}
