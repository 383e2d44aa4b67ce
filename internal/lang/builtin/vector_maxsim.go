package builtin

import (
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/simd"
	"yisql/internal/lang/types"
)

// productsPerStep is how many elements the kernel multiplies in one step of a meter.
const productsPerStep = 32

func init() {
	for _, d := range denseTypes {
		f := function(over(d.Type, "maxsim(query T[], document T[]) float8"), d.maxSim).from(vectorExtension)
		// pgvector lacks it, so its users may have written their own.
		f.Overridable = true
	}
}

// maxSim is ColBERT's score: the sum, over the vectors of a query, of each one's
// greatest inner product with a vector of the document.
func (d *denseType) maxSim(c *Call, args []types.Value) (types.Value, error) {
	query, err := d.tokenVectors(args[0], "query")
	if err != nil {
		return types.Null, err
	}
	document, err := d.tokenVectors(args[1], "document")
	if err != nil {
		return types.Null, err
	}
	// Halves are widened, to twice their size.
	if err := c.reserve(2 * len(args[0].Bytes())); err != nil {
		return types.Null, err
	}
	probes := make([][]float32, len(query))
	for i, v := range query {
		probes[i] = d.elements(v)
	}
	best := slices.Repeat([]float32{float32(math.Inf(-1))}, len(probes))
	buffer := scratch[[]float32](c)
	// The query is the shorter, and stays in the cache while the document passes once.
	for _, v := range document {
		token := d.floats(buffer, v)
		for i, probe := range probes {
			if len(probe) != len(token) {
				return types.Null, differentDimensions(d.Type, len(probe), len(token))
			}
			best[i] = max(best[i], simd.Dot(probe, token))
			if err := c.spend(1 + len(token)/productsPerStep); err != nil {
				return types.Null, err
			}
		}
	}
	var sum float64
	for _, product := range best {
		sum += float64(product)
	}
	return types.FloatValue(sum), nil
}

// tokenVectors returns the elements of one of maxsim's arguments.
func (d *denseType) tokenVectors(v types.Value, argument string) ([]types.Value, error) {
	array := v.Array()
	switch {
	case len(array.Elems) == 0:
		return nil, pgerr.New(pgerr.DataException, "maxsim's %s must have at least one %s", argument, d.Type)
	case len(array.Dims) > 1:
		return nil, pgerr.New(pgerr.DataException, "maxsim's %s must be a one-dimensional array", argument)
	case slices.ContainsFunc(array.Elems, types.Value.IsNull):
		return nil, pgerr.New(pgerr.NullValueNotAllowed, "maxsim's %s must not contain nulls", argument)
	}
	return array.Elems, nil
}
