package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	for _, d := range denseTypes {
		vectorCast("T_to_float4", d.Type, types.Float4.Array, contextFrom(d), pure1(func(v types.Value) []types.Value {
			elements := d.elements(v)
			array := make([]types.Value, len(elements))
			for i, x := range elements {
				array[i] = types.FloatValue(float64(x))
			}
			return array
		}))
		vectorCast("T_to_sparsevec", d.Type, types.SparseVec, Implicit, d.convert(denseToSparse))
		vectorCast("sparsevec_to_"+d.Name, types.SparseVec, d.Type, Assignment, try1(d.fromSparse))
		arrayCasts(d.Type, d.build)
	}
	vectorCast("vector_to_halfvec", types.Vector, types.HalfVec, Implicit, fullVectors.convert(types.NewHalfVec))
	vectorCast("halfvec_to_vector", types.HalfVec, types.Vector, Assignment, halfVectors.convert(types.NewVector))
	arrayCasts(types.SparseVec, denseToSparse)
}

// contextFrom is where a vector may turn into an array.
func contextFrom(d *denseType) Context {
	if d == fullVectors {
		return Implicit
	}
	return Assignment
}

func (d *denseType) convert(build func([]float32) (types.Value, error)) evaluator {
	return try1(func(v types.Value) (types.Value, error) { return build(d.elements(v)) })
}

// vectorCast declares a cast, and the function that pgvector does it with.
func vectorCast(name string, from, to *types.Type, context Context, eval evaluator) {
	vectorFunction(from, name+"(T, int4, bool) "+to.Name, withModifier(to, eval))
	addCast(Cast{from, to, context, castFunction(from, to, eval).from(vectorExtension)})
}

// withModifier fits a result to the type modifier in the second argument.
func withModifier(t *types.Type, eval evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		v, err := eval(c, args[:1])
		if err != nil {
			return types.Null, err
		}
		return t.Fit(v, int32(args[1].Int()), args[2].Bool())
	}
}

func arrayCasts(to *types.Type, build func([]float32) (types.Value, error)) {
	for _, element := range []*types.Type{types.Int4, types.Float4, types.Float8, types.Numeric} {
		vectorCast("array_to_"+to.Name, element.Array, to, Assignment, with1(func(c *Call, a types.Array) (types.Value, error) {
			elements, err := arrayToFloats(c, element, a)
			if err != nil {
				return types.Null, err
			}
			return build(elements)
		}))
	}
}

func arrayToFloats(c *Call, element *types.Type, a types.Array) ([]float32, error) {
	if len(a.Dims) > 1 {
		return nil, pgerr.New(pgerr.DataException, "array must be 1-D")
	}
	elements := make([]float32, len(a.Elems))
	for i, v := range a.Elems {
		switch {
		case v.IsNull():
			return nil, pgerr.New(pgerr.NullValueNotAllowed, "array must not contain nulls")
		case element == types.Int4:
			elements[i] = float32(v.Int())
		case element == types.Numeric:
			x, err := types.Float4.ParseText(nil, textOf(c, element, v))
			if err != nil {
				return nil, err
			}
			elements[i] = float32(x.Float())
		default:
			elements[i] = float32(v.Float())
		}
	}
	return elements, nil
}
