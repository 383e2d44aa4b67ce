package matrix

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"yisql/internal/base/infile"
)

func newVecsReader(file *infile.File, element element) (*Reader, error) {
	start, err := file.Peek(4)
	if errors.Is(err, io.EOF) {
		return nil, errors.New("the file holds no rows")
	} else if err != nil {
		return nil, err
	}
	dimensions := binary.LittleEndian.Uint32(start)
	if err := checkDimensions(int64(dimensions)); err != nil {
		return nil, err
	}
	row := make([]byte, int(dimensions)*element.size)
	next := func() ([]byte, error) {
		length, err := file.Peek(4)
		switch {
		case len(length) > 0 && errors.Is(err, io.EOF):
			return nil, errCutShort
		case err != nil:
			return nil, err
		case binary.LittleEndian.Uint32(length) != dimensions:
			return nil, fmt.Errorf("it has %d values, but the first row has %d", binary.LittleEndian.Uint32(length), dimensions)
		}
		_, _ = file.Discard(4) // they are in the buffer
		return row, fill(file, row)
	}
	return &Reader{dimensions: int(dimensions), element: element, next: next}, nil
}
