package matrix

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"yisql/internal/base/infile"
)

// NpyMagic starts every .npy file.
const NpyMagic = "\x93NUMPY"

const maxHeader = 1 << 20

// The header is a Python dictionary with these three keys, in any order.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*(\([\d\s,L]*\))`)
	digits     = regexp.MustCompile(`\d+`)

	errHeader   = errors.New("the .npy header is damaged")
	errTrailing = errors.New("more data follows the array; save one array in each file")
)

func newNpyReader(file *infile.File) (*Reader, error) {
	header, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	order, shape := orderEntry.FindStringSubmatch(header), shapeEntry.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return nil, errHeader
	}
	element, err := npyElement(header, file)
	if err != nil {
		return nil, err
	}
	rows, dimensions, err := parseShape(shape[1])
	if err != nil {
		return nil, err
	}
	r := &Reader{dimensions: dimensions, element: element}
	if order[1] == "True" {
		r.next, err = byColumn(file, rows, dimensions, element.size)
	} else {
		r.next = byRow(file, rows, dimensions*element.size)
	}
	return r, err
}

func readHeader(file *infile.File) (string, error) {
	var start [len(NpyMagic) + 2]byte
	if fill(file, start[:]) != nil || string(start[:len(NpyMagic)]) != NpyMagic {
		return "", errors.New("not a .npy file")
	}
	version := start[len(NpyMagic)]
	if version < 1 || version > 3 {
		return "", fmt.Errorf("version %d of the .npy format is not supported", version)
	}
	var length [4]byte // of which version 1 has two
	if fill(file, length[:min(2*version, 4)]) != nil || little.Uint32(length[:]) > maxHeader {
		return "", errHeader
	}
	header := make([]byte, little.Uint32(length[:]))
	if fill(file, header) != nil {
		return "", errHeader
	}
	return string(header), nil
}

func npyElement(header string, file *infile.File) (element, error) {
	const advice = "save numpy.stack(rows).astype('float32')"
	descr := descrEntry.FindStringSubmatch(header)
	if descr == nil {
		return element{}, errors.New("the array holds records, not numbers; " + advice)
	}
	found, ok := elements[descr[2]]
	if !ok {
		return element{}, fmt.Errorf("the array's type %q is not a real number; %s", descr[2], advice)
	}
	bigEndian := descr[1] == ">"
	if sample, _ := file.Peek(file.Size()); found.size == 16 && isQuadruple(sample, bigEndian) {
		found.decode = quadruple
	}
	if bigEndian {
		found = found.bigEndian()
	}
	return found, nil
}

func parseShape(shape string) (rows int64, dimensions int, err error) {
	var sizes []int64
	for _, text := range digits.FindAllString(shape, -1) {
		size, err := strconv.ParseInt(text, 10, 40)
		if err != nil {
			return 0, 0, errHeader
		}
		sizes = append(sizes, size)
	}
	if len(sizes) == 3 && sizes[1] == 1 { // batches of one, stacked
		sizes = slices.Delete(sizes, 1, 2)
	}
	if len(sizes) != 2 {
		return 0, 0, fmt.Errorf("the array's shape is %s; reshape it to (rows, dimensions)", shape)
	}
	return sizes[0], int(sizes[1]), checkDimensions(sizes[1])
}

func byRow(file *infile.File, rows int64, rowSize int) func() ([]byte, error) {
	row := make([]byte, rowSize)
	return func() ([]byte, error) {
		if rows > 0 {
			rows--
			return row, fill(file, row)
		}
		if _, err := file.Peek(1); err != nil {
			return nil, err
		}
		return nil, errTrailing
	}
}

// bandSize is how much of a matrix stored by column is in memory at once.
const bandSize = 16 << 20

// byColumn reads a band of rows at a time, with one read for each column.
func byColumn(file *infile.File, rows int64, dimensions, size int) (func() ([]byte, error), error) {
	data, err := file.Rest()
	if err != nil {
		return nil, err
	}
	row := make([]byte, dimensions*size)
	if want := rows * int64(len(row)); data.Size() < want {
		return nil, fmt.Errorf("the file is cut short: it has %d of the array's %d bytes", data.Size(), want)
	} else if data.Size() > want {
		return nil, errTrailing
	}
	height := min(rows, int64(bandSize/len(row)))
	stride := int(height) * size
	band := make([]byte, stride*dimensions)
	var at int64
	return func() ([]byte, error) {
		if at == rows {
			return nil, io.EOF
		}
		offset := int(at%height) * size
		for column := range dimensions {
			values := band[column*stride:]
			if offset == 0 {
				length := int(min(height, rows-at)) * size
				if _, err := data.ReadAt(values[:length], (int64(column)*rows+at)*int64(size)); err != nil {
					return nil, fmt.Errorf("reading column %d: %v", column+1, err)
				}
			}
			copy(row[column*size:], values[offset:offset+size])
		}
		at++
		return row, nil
	}, nil
}
