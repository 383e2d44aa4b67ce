package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	lanes    = 4
	rowBytes = 256 * 4
)

// A term adds to sum what x and the values at y contribute to a distance.
type term func(x Register, y Op, sum Register)

func squaredDifference(x Register, y Op, sum Register) {
	difference := YMM()
	VSUBPS(y, x, difference)
	VFMADD231PS(difference, difference, sum)
}

func negatedProduct(x Register, y Op, sum Register) { VFNMADD231PS(y, x, sum) }

func productKernels() {
	column("columnL2AVX2", squaredDifference)
	column("columnDotAVX2", negatedProduct)
	least()
	scoreTable()
	scoreCentroids("scoreCentroidsL2AVX2", squaredDifference)
	scoreCentroids("scoreCentroidsDotAVX2", negatedProduct)
}

// column takes 64 centroids at a time, whose sums fill eight registers.
func column(name string, add term) {
	kernel(name, "func(out *Row, v []float32, columns []Row)")
	out, first, left := Load(Param("out"), GP64()), base("columns"), GP64()
	MOVQ(U32(256), left)
	countdown("centroids", left, 64, func() {
		sums, v, columns := zeroed(8, YMM), base("v"), GP64()
		MOVQ(first, columns)
		countdown("values", length("v"), 1, func() {
			x := YMM()
			VBROADCASTSS(Mem{Base: v}, x)
			for i, sum := range sums {
				add(x, Mem{Base: columns, Disp: 32 * i}, sum)
			}
			advance(4, v)
			advance(rowBytes, columns)
		})
		for i, sum := range sums {
			VMOVUPS(sum, Mem{Base: out, Disp: 32 * i})
		}
		advance(64*4, out, first)
	})
	leave()
}

func least() {
	positions := GLOBL("positions", RODATA|NOPTR)
	for i := range 128 {
		DATA(8*i, U64(uint64(2*i)|uint64(2*i+1)<<32))
	}
	kernel("leastAVX2", "func(row *Row) uint8")
	row, numbers, mask := Load(Param("row"), GP64()), GP64(), splat(0xffffff00, YMM)
	LEAQ(positions, numbers)
	best := []VecVirtual{YMM(), YMM(), YMM(), YMM()}
	for i := range 32 {
		v := YMM()
		VPAND(Mem{Base: row, Disp: 32 * i}, mask, v)
		VPOR(Mem{Base: numbers, Disp: 32 * i}, v, v)
		if i < len(best) {
			best[i] = v
		} else {
			VPMINUD(v, best[i%4], best[i%4])
		}
	}
	for _, v := range best[1:] {
		VPMINUD(v, best[0], best[0])
	}
	smallest, other, result := best[0].AsX(), XMM(), GP32()
	VEXTRACTI128(U8(1), best[0], other)
	VPMINUD(other, smallest, smallest)
	for _, swap := range []uint8{0b01001110, 0b10110001} {
		VPSHUFD(U8(swap), smallest, other)
		VPMINUD(other, smallest, smallest)
	}
	VMOVD(smallest, result)
	Store(result.As8(), ReturnIndex(0))
	leave()
}

// oneByOne is a batch whose body returns the distance to a single code.
func oneByOne(name, parameters string, score func(code Register) Register) {
	batch(name, parameters, 1, func() func([]Register, Register) {
		return func(codes []Register, position Register) {
			distance := score(codes[0])
			VMOVSS(distance, Mem{Base: base("out"), Index: position, Scale: 4})
		}
	})
}

// scoreTable uses plain loads: gathers are no faster, and on some processors
// several times slower.
func scoreTable() {
	oneByOne("scoreTableAVX2", "table []Row", func(code Register) Register {
		table, sums := base("table"), zeroed(lanes, XMM)
		countdown("subspaces", Load(Param("stride"), GP64()), lanes, func() {
			for i, sum := range sums {
				number := GP64()
				MOVBQZX(Mem{Base: code, Disp: i}, number)
				VADDSS(Mem{Base: table, Index: number, Scale: 4, Disp: i * rowBytes}, sum, sum)
			}
			advance(lanes, code)
			advance(lanes*rowBytes, table)
		})
		VADDSS(sums[1], sums[0], sums[0])
		VADDSS(sums[3], sums[2], sums[2])
		VADDSS(sums[2], sums[0], sums[0])
		return sums[0]
	})
}

func scoreCentroids(name string, add term) {
	oneByOne(name, "query, centroids []float32, width int", func(code Register) Register {
		query, subspace, sums := base("query"), base("centroids"), zeroed(2, YMM)
		size, span := Load(Param("width"), GP64()), GP64()
		SHLQ(U8(2), size)
		IMUL3Q(U32(256), size, span)
		countdown("subspaces", Load(Param("stride"), GP64()), lanes, func() {
			var centroids [lanes]Mem
			offset := zero()
			for i := range centroids {
				at := GP64()
				MOVBQZX(Mem{Base: code, Disp: i}, at)
				IMULQ(size, at)
				ADDQ(subspace, at)
				ADDQ(span, subspace)
				centroids[i] = Mem{Base: at, Index: offset, Scale: 1}
			}
			Label("values")
			for i, sum := range sums {
				pair := YMM()
				VMOVUPS(centroids[2*i], pair.AsX())
				VINSERTF128(U8(1), centroids[2*i+1], pair, pair)
				add(pair, Mem{Base: query, Disp: 32 * i}, sum)
			}
			advance(4*lanes*lanes, query)
			advance(4*lanes, offset)
			CMPQ(offset, size)
			JLT(LabelRef("values"))
			advance(lanes, code)
		})
		return total(sums)
	})
}
