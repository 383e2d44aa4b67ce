// Command gen writes the x86 kernels of package simd. It is a module of its
// own so that the server does not depend on avo. Run it with go generate.
package main

import (
	"go/token"
	"go/types"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	declare("Probe", "Row")
	floatKernels()
	scalarKernels()
	productKernels()
	prefetchKernel()
	Generate()
}

// declare lets signatures name types of package simd. Kernels only point to
// them, and the package cannot be loaded before its kernels exist.
func declare(names ...string) {
	for _, name := range names {
		object := types.NewTypeName(token.NoPos, nil, name, nil)
		types.NewNamed(object, types.NewStruct(nil, nil), nil)
		types.Universe.Insert(object)
	}
}

func kernel(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func base(slice string) Register   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) Register { return Load(Param(slice).Len(), GP64()) }

func zero() GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// zeroed returns n cleared vector registers of the kind that alloc makes.
func zeroed(n int, alloc func() VecVirtual) []VecVirtual {
	regs := make([]VecVirtual, n)
	for i := range regs {
		regs[i] = alloc()
		VPXOR(regs[i].AsX(), regs[i].AsX(), regs[i].AsX())
	}
	return regs
}

// splat returns a register with the same 32 bits in every lane.
func splat(bits uint32, alloc func() VecVirtual) VecVirtual {
	r, v := GP32(), alloc()
	MOVL(U32(bits), r)
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// countdown repeats body while left is at least step, taking step off each time.
func countdown(label string, left Register, step int, body func()) {
	Label(label)
	CMPQ(left, U32(step))
	JLT(LabelRef(label + "_done"))
	body()
	SUBQ(U32(step), left)
	JMP(LabelRef(label))
	Label(label + "_done")
}

func advance(bytes int, pointers ...Register) {
	for _, p := range pointers {
		ADDQ(U32(bytes), p)
	}
}

// total adds up all the floats of some YMM registers, into the first's first.
func total(sums []VecVirtual) Register {
	for ; len(sums) > 1; sums = sums[:len(sums)/2] {
		for i, half := 0, len(sums)/2; i < half; i++ {
			VADDPS(sums[half+i], sums[i], sums[i])
		}
	}
	sum, other := sums[0].AsX(), XMM()
	VEXTRACTF128(U8(1), sums[0], other)
	VADDPS(other, sum, sum)
	VMOVHLPS(sum, sum, other)
	VADDPS(other, sum, sum)
	VMOVSHDUP(sum, other)
	VADDSS(other, sum, sum)
	return sum
}

func leave() {
	VZEROUPPER()
	RET()
}
