package types

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Booleans and numbers.
var (
	Bool    = define(1000, Type{OID: 16, Name: "bool", sqlName: "boolean", Category: 'B', Preferred: true, Len: 1, codec: boolCodec{}, order: wordOrder{}})
	Int2    = define(1005, Type{OID: 21, Name: "int2", sqlName: "smallint", Category: 'N', Len: 2, codec: intCodec{"smallint", 2}, order: wordOrder{}})
	Int4    = define(1007, Type{OID: 23, Name: "int4", sqlName: "integer", Category: 'N', Len: 4, codec: intCodec{"integer", 4}, order: wordOrder{}})
	Int8    = define(1016, Type{OID: 20, Name: "int8", sqlName: "bigint", Category: 'N', Len: 8, codec: intCodec{"bigint", 8}, order: wordOrder{}})
	Float4  = define(1021, Type{OID: 700, Name: "float4", sqlName: "real", Category: 'N', Len: 4, codec: floatCodec{"real", 32}, order: floatOrder{}})
	Float8  = define(1022, Type{OID: 701, Name: "float8", sqlName: "double precision", Category: 'N', Preferred: true, Len: 8, codec: floatCodec{"double precision", 64}, order: floatOrder{}})
	Numeric = define(1231, Type{OID: 1700, Name: "numeric", Category: 'N', Len: -1, codec: numericCodec{}, order: numericOrder{}, modifier: numericModifier{}})
)

// Strings of characters, bytes and bits.
var (
	Text    = define(1009, Type{OID: 25, Name: "text", Category: 'S', Preferred: true, Len: -1, codec: textCodec{}, order: bytesOrder{}})
	Varchar = define(1015, Type{OID: 1043, Name: "varchar", sqlName: "character varying", Category: 'S', Len: -1, codec: textCodec{}, order: bytesOrder{}, modifier: textLength{}})
	Bpchar  = define(1014, Type{OID: 1042, Name: "bpchar", sqlName: "character", Category: 'S', Len: -1, codec: textCodec{}, order: paddedOrder{}, modifier: textLength{padded: true}})
	Name    = define(1003, Type{OID: 19, Name: "name", Category: 'S', Len: MaxNameLength + 1, codec: nameCodec{}, order: bytesOrder{}})
	Char    = define(1002, Type{OID: 18, Name: "char", sqlName: `"char"`, Category: 'Z', Len: 1, codec: charCodec{}, order: wordOrder{}})
	Bytea   = define(1001, Type{OID: 17, Name: "bytea", Category: 'U', Len: -1, codec: byteaCodec{}, order: bytesOrder{}})
	UUID    = define(2951, Type{OID: 2950, Name: "uuid", Category: 'U', Len: 16, codec: uuidCodec{}, order: fixedOrder{}})
	Inet    = define(1041, Type{OID: 869, Name: "inet", Category: 'I', Preferred: true, Len: -1, codec: inetCodec{}, order: inetOrder{}})
	Bit     = define(1561, Type{OID: 1560, Name: "bit", Category: 'V', Len: -1, codec: bitCodec{}, order: bitOrder{}, modifier: bitLength{}})
	Varbit  = define(1563, Type{OID: 1562, Name: "varbit", sqlName: "bit varying", Category: 'V', Preferred: true, Len: -1, codec: bitCodec{}, order: bitOrder{}, modifier: bitLength{varying: true}})
)

// JSON.
var (
	JSON     = define(199, Type{OID: 114, Name: "json", Category: 'U', Len: -1, codec: jsonCodec{}})
	JSONB    = define(3807, Type{OID: 3802, Name: "jsonb", Category: 'U', Len: -1, codec: jsonbCodec{}, order: jsonbOrder{}})
	JSONPath = define(4073, Type{OID: 4072, Name: "jsonpath", Category: 'U', Len: -1, codec: jsonPathCodec{}})
)

// Dates and times.
var (
	Date        = define(1182, Type{OID: 1082, Name: "date", Category: 'D', Len: 4, codec: dateCodec{}, order: wordOrder{}})
	Time        = define(1183, Type{OID: 1083, Name: "time", sqlName: "time without time zone", Category: 'D', Len: 8, codec: timeCodec{}, order: wordOrder{}, modifier: timePrecision{"TIME(%d)"}})
	Timestamp   = define(1115, Type{OID: 1114, Name: "timestamp", sqlName: "timestamp without time zone", Category: 'D', Len: 8, codec: timestampCodec{}, order: wordOrder{}, modifier: timePrecision{"TIMESTAMP(%d)"}})
	TimestampTZ = define(1185, Type{OID: 1184, Name: "timestamptz", sqlName: "timestamp with time zone", Category: 'D', Preferred: true, Len: 8, codec: timestampCodec{zoned: true}, order: wordOrder{}, modifier: timePrecision{"TIMESTAMP(%d) WITH TIME ZONE"}})
	Interval    = define(1187, Type{OID: 1186, Name: "interval", Category: 'T', Preferred: true, Len: 16, codec: intervalCodec{}, order: intervalOrder{}, modifier: intervalModifier{}})
)

// The types of pgvector. Their OIDs lie above those that drivers take for
// PostgreSQL's own, and below those of users' objects.
var (
	Vector    = define(16001, Type{OID: 16000, Name: "vector", Category: 'U', Len: -1, Extension: true, Provider: "vector", codec: vectorCodec{}, order: vectorOrder{}, modifier: vectorDims})
	HalfVec   = define(16003, Type{OID: 16002, Name: "halfvec", Category: 'U', Len: -1, Extension: true, Provider: "vector", codec: halfVecCodec{}, order: halfVecOrder{}, modifier: halfVecDims})
	SparseVec = define(16005, Type{OID: 16004, Name: "sparsevec", Category: 'U', Len: -1, Extension: true, Provider: "vector", codec: sparseCodec{}, order: sparseOrder{}, modifier: sparseDims})
)

// Citext is text that compares without regard to case.
var Citext = define(16007, Type{OID: 16006, Name: "citext", Category: 'S', Len: -1, Provider: "citext", codec: textCodec{}, order: caselessOrder{}})

// The catalog's own types.
var (
	Oid          = define(1028, Type{OID: 26, Name: "oid", Category: 'N', Preferred: true, Len: 4, codec: oidCodec{"oid"}, order: wordOrder{}})
	Tid          = define(1010, Type{OID: 27, Name: "tid", Category: 'U', Len: 6, codec: tidCodec{}, order: wordOrder{}})
	Xid          = define(1011, Type{OID: 28, Name: "xid", Category: 'U', Len: 4, codec: oidCodec{"xid"}, order: wordOrder{}})
	_            = define(1012, Type{OID: 29, Name: "cid", Category: 'U', Len: 4, codec: oidCodec{"cid"}, order: wordOrder{}})
	RegClass     = defineReg(2205, 2210, "regclass")
	RegType      = defineReg(2206, 2211, "regtype")
	RegProc      = defineReg(24, 1008, "regproc")
	RegProcedure = defineReg(2202, 2207, "regprocedure")
	RegOper      = defineReg(2203, 2208, "regoper")
	RegOperator  = defineReg(2204, 2209, "regoperator")
	RegNamespace = defineReg(4089, 4090, "regnamespace")
	RegRole      = defineReg(4096, 4097, "regrole")
	RegCollation = defineReg(4191, 4192, "regcollation")
	RegConfig    = defineReg(3734, 3735, "regconfig")
	Int2Vector   = define(1006, Type{OID: 22, Name: "int2vector", Category: 'A', Len: -1, Elem: Int2, codec: listCodec{arrayCodec{Int2}}, order: arrayOrder{Int2}})
	OidVector    = define(1013, Type{OID: 30, Name: "oidvector", Category: 'A', Len: -1, Elem: Oid, codec: listCodec{arrayCodec{Oid}}, order: arrayOrder{Oid}})
	ACLItem      = define(1034, Type{OID: 1033, Name: "aclitem", Category: 'U', Len: 12, codec: textCodec{}, order: bytesOrder{}})
	NodeTree     = define(0, Type{OID: 194, Name: "pg_node_tree", Category: 'Z', Len: -1, codec: outputOnly{name: "pg_node_tree"}, order: bytesOrder{}})
)

// Pseudo-types, which no column may have.
var (
	Unknown            = define(0, Type{OID: 705, Name: "unknown", Category: 'X', Len: -2, codec: textCodec{}, order: bytesOrder{}})
	CString            = define(1263, Type{OID: 2275, Name: "cstring", Category: 'P', Len: -2, codec: textCodec{}})
	Void               = define(0, Type{OID: 2278, Name: "void", Category: 'P', Len: 4, codec: voidCodec{}})
	Record             = define(2287, Type{OID: 2249, Name: "record", Category: 'P', Len: -1, codec: recordCodec{}, order: recordOrder{}})
	Trigger            = definePseudo(2279, "trigger", 4)
	Internal           = definePseudo(2281, "internal", 8)
	Any                = definePseudo(2276, "any", 4)
	AnyElement         = definePseudo(2283, "anyelement", 4)
	AnyArray           = definePseudo(2277, "anyarray", -1)
	AnyNonArray        = definePseudo(2776, "anynonarray", 4)
	AnyEnum            = definePseudo(3500, "anyenum", 4)
	AnyCompatible      = definePseudo(5077, "anycompatible", 4)
	AnyCompatibleArray = definePseudo(5078, "anycompatiblearray", -1)
	_                  = definePseudo(5079, "anycompatiblenonarray", 4)
)

// These are written only during initialisation.
var (
	builtins = map[OID]*Type{}
	declared = map[string]*Type{}
)

// Builtins returns the built-in types, in order of OID, for declaring the built-in
// functions, operator classes and system tables. A database may have more types, so
// the OID or name in a statement or a definition is looked up in package catalog.
func Builtins() []*Type {
	return slices.SortedFunc(maps.Values(builtins), func(a, b *Type) int { return cmp.Compare(a.OID, b.OID) })
}

// Declared returns the built-in type that a declaration in our source names, such
// as "int4" or "text[]". It panics if there is none.
func Declared(name string) *Type {
	if elem, ok := strings.CutSuffix(name, "[]"); ok {
		name = "_" + elem
	}
	t := declared[name]
	if t == nil {
		panic(fmt.Sprintf("types: no built-in type is named %q", name))
	}
	return t
}

// define registers a type and, unless arrayOID is zero, its array type.
func define(arrayOID OID, definition Type) *Type {
	t := &definition
	builtins[t.OID] = t
	declared[t.Name] = t
	if arrayOID == 0 {
		return t
	}
	t.Array = define(0, *arrayOf(t, arrayOID, "_"+t.Name))
	if t.Name == "record" {
		t.Array.Category = CategoryPseudo
	}
	return t
}

func arrayOf(t *Type, oid OID, name string) *Type {
	array := &Type{
		OID: oid, Name: name, sqlName: t.String() + "[]", Category: CategoryArray,
		Len: -1, Elem: t, Extension: t.Extension, Provider: t.Provider, codec: arrayCodec{t},
	}
	if t.order != nil {
		array.order = arrayOrder{t}
	}
	if t.modifier != nil {
		array.modifier = arrayModifier{t.modifier}
	}
	return array
}

func defineReg(oid, arrayOID OID, name string) *Type {
	return define(arrayOID, Type{OID: oid, Name: name, Category: CategoryNumeric, Len: 4, codec: regCodec{oidCodec{"oid"}, oid}, order: wordOrder{}})
}

func definePseudo(oid OID, name string, length int16) *Type {
	return define(0, Type{OID: oid, Name: name, sqlName: QuoteIdent(name), Category: CategoryPseudo, Len: length, codec: outputOnly{name: name}})
}
