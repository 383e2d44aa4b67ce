package simd

import "golang.org/x/sys/cpu"

// detect honours GODEBUG=cpu.avx512f=off and cpu.avx2=off, as x/sys/cpu does.
func detect() level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VL && x.HasAVX512VNNI:
		return avx512
	}
	return avx2
}
