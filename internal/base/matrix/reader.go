package matrix

import (
	"errors"
	"fmt"
	"io"
	"math"

	"yisql/internal/base/infile"
)

// maxDimensions is the most that a vector column holds.
const maxDimensions = 16000

var errCutShort = errors.New("the file ends in the middle of this row")

// A Reader returns the rows of a matrix in order.
type Reader struct {
	dimensions int
	element    element
	next       func() ([]byte, error) // the elements of one row, or io.EOF
	rows       int
	rounded    bool
}

// NewReader reads the start of a file in the format "npy", "fvecs" or "bvecs".
func NewReader(file *infile.File, format string) (*Reader, error) {
	switch format {
	case "npy":
		return newNpyReader(file)
	case "fvecs":
		return newVecsReader(file, elements["f4"])
	case "bvecs":
		return newVecsReader(file, elements["u1"])
	}
	return nil, errors.New("not a .fvecs, .bvecs or .npy file")
}

// Dimensions returns the length of every row.
func (r *Reader) Dimensions() int { return r.dimensions }

// Rounded reports whether any value read so far was more precise than a float32.
func (r *Reader) Rounded() bool { return r.rounded }

// Read fills row with the next row. After the last it returns io.EOF.
func (r *Reader) Read(row []float32) error {
	raw, err := r.next()
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	r.rows++
	if err != nil {
		return fmt.Errorf("row %d: %w", r.rows, err)
	}
	for i := range r.dimensions {
		value := r.element.decode(raw[i*r.element.size:])
		row[i] = float32(value)
		r.rounded = r.rounded || float64(row[i]) != value
		if math.IsNaN(value) || math.IsInf(float64(row[i]), 0) {
			return fmt.Errorf("row %d: value %d is %v, which a vector cannot hold", r.rows, i+1, value)
		}
	}
	return nil
}

func checkDimensions(n int64) error {
	if n < 1 || n > maxDimensions {
		return fmt.Errorf("its rows have %d values, and a vector has 1 to %d", n, maxDimensions)
	}
	return nil
}

// fill reads bytes that must be there.
func fill(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}
