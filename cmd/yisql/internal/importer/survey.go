package importer

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	// The columns of a bare matrix.
	idColumn, vectorColumn = "id", "embedding"
	// maxColumns is the most that a table can have.
	maxColumns = 1600
)

// A survey is what the files hold.
type survey struct {
	columns []*evidence
	bare    bool
}

// evidence counts the values of one column.
type evidence struct {
	name       string
	count      [kinds]int
	dimensions map[int]int
	// fractions says that some value of floatKind is not whole.
	fractions bool
}

func (e *evidence) add(c cell) {
	e.count[c.kind]++
	if c.vector != nil {
		e.dimensions[len(c.vector)]++
	}
	e.fractions = e.fractions || c.kind == floatKind && !c.isWhole()
}

var idName = regexp.MustCompile(`^id$|^id[ _]|[ _.-]id$`)

// hasFloatIDs reports whether a column has ids written as 1.0, as pandas does once
// one is missing. It goes by the name, since prices can all be whole by chance.
func (e *evidence) hasFloatIDs() bool {
	return idName.MatchString(e.name) && e.count[floatKind] > 0 && !e.fractions && e.total(decimalKind, localNumberKind, codeKind) == 0
}

// A fileShape is what must agree between the files of one import.
type fileShape struct {
	names        []string
	bare, sparse bool
}

func (s fileShape) String() string {
	if s.bare {
		return "a bare matrix"
	}
	return "the columns " + strings.Join(s.names, ", ")
}

func (s fileShape) fits(other fileShape) bool {
	sameNames := slices.Equal(slices.Sorted(slices.Values(s.names)), slices.Sorted(slices.Values(other.names)))
	return s.bare == other.bare && (sameNames || s.sparse && other.sparse)
}

// survey reads the files: all of them if types are wanted, or else no more than
// it takes to learn the names.
func (j *job) survey(ctx context.Context, wantTypes bool) (*survey, error) {
	s, byName := &survey{}, map[string]*evidence{}
	var first fileShape
	for i, path := range j.paths {
		var shape fileShape
		inFile := map[string]bool{}
		err := j.read(ctx, path, func(r record, sparse bool) error {
			names := r.names
			bare := names == nil
			if shape.names != nil && bare != shape.bare {
				return r.place.errorf("the file mixes objects and bare vectors")
			}
			shape.bare, shape.sparse = bare, sparse
			if bare {
				names = []string{vectorColumn}
			}
			for i, name := range names {
				if !inFile[name] {
					inFile[name], shape.names = true, append(shape.names, name)
				}
				if byName[name] == nil {
					byName[name] = &evidence{name: name, dimensions: map[int]int{}}
					s.columns = append(s.columns, byName[name])
				}
				byName[name].add(r.cells[i])
			}
			if len(s.columns) > maxColumns {
				return r.place.errorf("there are more than the %d columns that a table can have", maxColumns)
			}
			if !sparse && !wantTypes || shape.bare && r.cells[0].text == "" { // the rest is more of the same
				return errEnough
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if i == 0 {
			first, s.bare = shape, shape.bare
		} else if !shape.fits(first) {
			return nil, fmt.Errorf("%s has %v, but %s has %v", path, shape, j.paths[0], first)
		}
	}
	return s, nil
}

// errEnough ends the reading of a file early.
var errEnough = errors.New("enough")

func (e *evidence) total(of ...kind) int {
	sum := 0
	for _, k := range of {
		sum += e.count[k]
	}
	return sum
}

// inferType chooses a column's type. Where most values are of one type, that is
// the choice, so that the others are refused as the damage that they probably
// are: one "n/a" must not turn prices, or vectors, into text.
func (e *evidence) inferType() string {
	values := -e.count[nullKind]
	for _, count := range e.count {
		values += count
	}
	all := func(of ...kind) bool { return e.total(of...) == values }
	most := func(of ...kind) bool { return 2*e.total(of...) >= values }
	some := func(of ...kind) bool { return e.total(of...) > 0 }
	switch {
	case values == 0:
		return "text"
	case some(idListKind) && all(idListKind, vectorKind, jsonKind):
		return "jsonb"
	case most(vectorKind), some(vectorKind) && e.name == vectorColumn:
		return "vector" + e.commonestDimensions()
	case all(jsonKind, vectorKind):
		return "jsonb"
	case all(uuidKind):
		return "uuid"
	case all(bytesKind):
		return "bytea"
	case all(intervalKind):
		return "interval"
	case some(codeKind) && !some(floatKind, localNumberKind):
		return "text"
	case most(integerKind, longIntegerKind, floatKind, decimalKind, localNumberKind):
		if e.hasFloatIDs() {
			return "bigint"
		} else if some(decimalKind) || some(longIntegerKind) && some(floatKind) {
			return "numeric"
		} else if some(floatKind, localNumberKind) {
			return "double precision"
		}
		return "bigint"
	case most(booleanKind):
		return "boolean"
	case most(dateKind, timestampKind, zonedTimestampKind):
		if some(zonedTimestampKind) {
			return "timestamptz"
		} else if some(timestampKind) {
			return "timestamp"
		}
		return "date"
	}
	return "text"
}

// commonestDimensions returns a type modifier, or nothing if no vector was whole.
func (e *evidence) commonestDimensions() string {
	best := 0
	for dimensions, count := range e.dimensions {
		if count > e.dimensions[best] || count == e.dimensions[best] && dimensions > best {
			best = dimensions
		}
	}
	if best == 0 {
		return ""
	}
	return fmt.Sprintf("(%d)", best)
}
