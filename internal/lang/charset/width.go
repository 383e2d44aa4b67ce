package charset

// These are the width functions of the encodings.

func between(b, low, high byte) bool { return low <= b && b <= high }

func singleByte([]byte) int { return 1 }

// doubleByte is that of GBK and UHC.
func doubleByte(text []byte) int {
	if len(text) > 1 && text[1] == 0 {
		return 0
	}
	return 2
}

func shiftJIS(text []byte) int {
	switch first := text[0]; {
	case between(first, 0xa1, 0xdf):
		return 1
	case !between(first, 0x81, 0x9f) && !between(first, 0xe0, 0xfc):
		return 0
	case len(text) > 1 && !between(text[1], 0x40, 0x7e) && !between(text[1], 0x80, 0xfc):
		return 0
	}
	return 2
}

// euc is that of EUC_CN and EUC_KR.
func euc(text []byte) int {
	if !between(text[0], 0xa1, 0xfe) || len(text) > 1 && !between(text[1], 0xa1, 0xfe) {
		return 0
	}
	return 2
}

func eucJP(text []byte) int {
	const halfWidthKana, supplement = 0x8e, 0x8f
	switch {
	case text[0] >= 0xf5: // where the library has an extension that PostgreSQL lacks
		return 0
	case text[0] == halfWidthKana && (len(text) == 1 || between(text[1], 0xa1, 0xdf)):
		return 2
	case text[0] == supplement && (len(text) == 1 || euc(text[1:]) != 0):
		return 3
	}
	return euc(text)
}

func gb18030(text []byte) int {
	switch {
	case !between(text[0], 0x81, 0xfe):
		return 0
	case len(text) == 1, between(text[1], 0x40, 0x7e), between(text[1], 0x80, 0xfe):
		return 2
	case between(text[1], '0', '9') && (len(text) < 4 || between(text[2], 0x81, 0xfe) && between(text[3], '0', '9')):
		return 4
	}
	return 0
}
