package builtin

import "yisql/internal/pgerr"

const (
	// MaxValueBytes bounds the size of any value that a function builds.
	MaxValueBytes = 128 << 20
	// MaxArrayElements bounds the length of any array that a function builds.
	MaxArrayElements = 4 << 20
)

func checkSize(bytes int) error {
	if bytes > MaxValueBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "requested length too large").
			WithDetail("A computed value may take at most %d bytes.", MaxValueBytes)
	}
	return nil
}

func checkElements(n int) error {
	if n > MaxArrayElements {
		return pgerr.New(pgerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", MaxArrayElements)
	}
	return nil
}

func invalidParameter(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidParameterValue, format, args...)
}

func outOfRange(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.NumericValueOutOfRange, format, args...)
}

func divisionByZero() error { return pgerr.New(pgerr.DivisionByZero, "division by zero") }
