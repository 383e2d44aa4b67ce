package graph

import (
	"cmp"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/types"
)

var (
	connections = reloption.Integer(2, 100)
	buildWidth  = reloption.Integer(4, 1000)
	quantizer   = reloption.Choice("scalar", "pq")

	hnswOptions    = reloption.Rules{"m": connections, "ef_construction": buildWidth, "quantizer": quantizer}
	ivfflatOptions = reloption.Rules{"lists": reloption.Integer(1, 32768), "quantizer": quantizer}
	diskannOptions = reloption.Rules{
		"m": connections, "ef_construction": buildWidth, "quantizer": quantizer,
		"num_neighbors": reloption.AnyInteger, "search_list_size": reloption.AnyInteger, "max_alpha": reloption.Real,
		"num_dimensions": reloption.AnyInteger, "num_bits_per_dimension": reloption.AnyInteger,
		"storage_layout": reloption.Choice("memory_optimized", "plain"),
		"max_neighbors":  reloption.AnyInteger, "l_value_ib": reloption.AnyInteger, "product_quantized": reloption.Boolean,
	}

	classes = opClasses()
)

const (
	maxDimensions = 16000
	maxBits       = 64000

	// pgvector's defaults, which its check of the two options assumes.
	defaultConnections = 16
	defaultBuildWidth  = 64
)

// configure works out what a graph index's key and options come to.
func configure(c *catalog.Catalog, def *catalog.Index) error {
	if err := checkKeys(c, def); err != nil {
		return err
	}
	key := def.Keys[0]
	m, _ := strconv.Atoi(reloption.Value(def.Options, "m"))
	width, _ := strconv.Atoi(reloption.Value(def.Options, "ef_construction"))
	options := &catalog.GraphOptions{
		Operator:   c.OpClassOf(classes, def.Method, key).Operator,
		Dimensions: int(key.Type.Mod),
		// HNSW's bottom layer, which is what a flat graph stands for, has 2m edges a node.
		Degree:     2 * m,
		BuildWidth: width,
		PQ:         strings.EqualFold(reloption.Value(def.Options, "quantizer"), "pq"),
	}
	t, limit := c.Type(key.Type.OID), maxDimensions
	if t == types.Bit {
		limit = maxBits
	}
	switch {
	case options.Dimensions < 0:
		return pgerr.New(pgerr.InvalidParameterValue, "column does not have dimensions")
	case options.Dimensions > limit:
		return pgerr.New(pgerr.ProgramLimitExceeded, "column cannot have more than %d dimensions for %s index", limit, def.Method)
	case cmp.Or(width, defaultBuildWidth) < 2*cmp.Or(m, defaultConnections):
		return pgerr.New(pgerr.InvalidParameterValue, "ef_construction must be greater than or equal to 2 * m")
	case options.PQ && t == types.Bit:
		return pgerr.New(pgerr.InvalidParameterValue, "quantizer pq does not apply to type bit")
	}
	def.Graph = options
	return nil
}

// opClasses has pgvector's classes for sparsevec too, whose indexes the posting lists adopt.
func opClasses() []catalog.OpClass {
	distances := []struct {
		name, operator string
		of             []*types.Type
		ivfflat        bool
	}{
		{"l2", "<->", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"ip", "<#>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"cosine", "<=>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"l1", "<+>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, false},
		{"hamming", "<~>", []*types.Type{types.Bit}, true},
		{"jaccard", "<%>", []*types.Type{types.Bit}, false},
	}
	defaults := map[string]string{"yi": "vector_l2_ops", "ivfflat": "vector_l2_ops", "diskann": "vector_cosine_ops"}
	var classes []catalog.OpClass
	accessMethods := []string{"hnsw", "ivfflat", "diskann", "yi"}
	for _, method := range accessMethods {
		for _, distance := range distances {
			for _, t := range distance.of {
				if method == "ivfflat" && (!distance.ivfflat || t == types.SparseVec) {
					continue
				}
				name := t.Name + "_" + distance.name + "_ops"
				classes = append(classes, catalog.OpClass{
					Method: method, Name: name, Type: t, Default: name == defaults[method],
					Extension: true, Operator: distance.operator,
				})
			}
		}
	}
	return append(classes, filterClasses(accessMethods)...)
}
