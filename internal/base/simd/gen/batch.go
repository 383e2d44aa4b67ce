package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	cacheLine = 64
	// lookahead is how many codes are on their way from memory at once.
	lookahead = 16
	// prefetchLimit bounds the bytes asked for of one code. The processor
	// sees by itself that a longer one is read in order.
	prefetchLimit = 512
)

// batch emits a kernel that walks the slots, group at a time, and reports
// whether they all lay within the arena. Each slot is checked and prefetched
// well before its turn. setUp runs once; it returns the body, which gets the
// addresses of a group's codes and the position of the first. A last, short
// group is filled up with its final code.
func batch(name, parameters string, group int, setUp func() func(codes []Register, position Register)) {
	kernel(name, "func(out []float32, arena []byte, stride int, slots []uint32, "+parameters+") bool")
	body := setUp()
	position, fetched := zero(), zero()

	Label("group")
	count := length("slots")
	CMPQ(position, count)
	JGE(LabelRef("finished"))
	slots, arena, stride := base("slots"), base("arena"), Load(Param("stride"), GP64())
	offsetOf := func(index Register) Register {
		offset := GP64()
		MOVL(Mem{Base: slots, Index: index, Scale: 4}, offset.As32())
		IMULQ(stride, offset)
		return offset
	}

	horizon, reach, last := GP64(), GP64(), length("arena")
	LEAQ(Mem{Base: position, Disp: lookahead + group}, horizon)
	atMost(horizon, count)
	MOVQ(U32(prefetchLimit), reach)
	atMost(reach, stride)
	SUBQ(stride, last)
	Label("fetch")
	CMPQ(fetched, horizon)
	JGE(LabelRef("score"))
	code := offsetOf(fetched)
	CMPQ(code, last)
	JGT(LabelRef("outside"))
	ADDQ(arena, code)
	prefetchLines(code, reach)
	INCQ(fetched)
	JMP(LabelRef("fetch"))

	Label("score")
	DECQ(count)
	codes := make([]Register, group)
	for i := range codes {
		index := GP64()
		LEAQ(Mem{Base: position, Disp: i}, index)
		atMost(index, count)
		codes[i] = offsetOf(index)
		ADDQ(arena, codes[i])
	}
	body(codes, position)
	advance(group, position)
	JMP(LabelRef("group"))

	for result, label := range []string{"outside", "finished"} {
		Label(label)
		ok := GP8()
		MOVB(U8(result), ok)
		Store(ok, ReturnIndex(0))
		leave()
	}
}

func atMost(r, limit Register) {
	CMPQ(r, limit)
	CMOVQGT(limit, r)
}

// prefetchLines asks for every cache line of size bytes. It changes start.
func prefetchLines(start, size Register) {
	end := GP64()
	LEAQ(Mem{Base: start, Index: size, Scale: 1}, end)
	ANDQ(I8(-cacheLine), start)
	Label("line")
	PREFETCHT0(Mem{Base: start})
	advance(cacheLine, start)
	CMPQ(start, end)
	JB(LabelRef("line"))
}

func prefetchKernel() {
	kernel("prefetch", "func(b []byte)")
	prefetchLines(base("b"), length("b"))
	RET()
}
