package ddl

import (
	"cmp"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

const (
	maxDimensions = 16000
	maxBits       = 64000

	// pgvector's defaults, which its check of the two options assumes.
	defaultConnections = 16
	defaultBuildWidth  = 64
)

// graphOptions works out what a graph index's key and options come to.
func (r *definer) graphOptions(index *catalog.Index) (*catalog.GraphOptions, error) {
	key := index.Keys[0]
	m, _ := strconv.Atoi(optionValue(index.Options, "m"))
	width, _ := strconv.Atoi(optionValue(index.Options, "ef_construction"))
	options := &catalog.GraphOptions{
		Operator:   r.catalog().OpClassOf(index.Method, key).Operator,
		Dimensions: int(key.Type.Mod),
		// HNSW's bottom layer, which is what a flat graph stands for, has 2m edges a node.
		Degree:     2 * m,
		BuildWidth: width,
		PQ:         strings.EqualFold(optionValue(index.Options, "quantizer"), "pq"),
	}
	t, limit := r.catalog().Type(key.Type.OID), maxDimensions
	if t == types.Bit {
		limit = maxBits
	}
	switch {
	case t == types.SparseVec:
		return nil, pgerr.Unsupported("an index on sparsevec").
			WithHint("Searches on sparsevec are exact, and need no index. For an approximate one, index a cast to vector or halfvec.")
	case options.Dimensions < 0:
		return nil, errParameter("column does not have dimensions")
	case options.Dimensions > limit:
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "column cannot have more than %d dimensions for %s index", limit, index.Method)
	case cmp.Or(width, defaultBuildWidth) < 2*cmp.Or(m, defaultConnections):
		return nil, errParameter("ef_construction must be greater than or equal to 2 * m")
	case options.PQ && t == types.Bit:
		return nil, errParameter("quantizer pq does not apply to type bit")
	}
	return options, nil
}
