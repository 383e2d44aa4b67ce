package builtin

import (
	"github.com/google/uuid"

	"yisql/internal/lang/types"
)

const uuidExtension = "uuid-ossp"

func init() {
	random := func(*Call, []types.Value) (types.Value, error) {
		id, err := uuid.NewRandom()
		return types.BytesValue(id[:]), err
	}
	function("gen_random_uuid() uuid", random).volatile()
	function("uuid_generate_v4() uuid", random).volatile().from(uuidExtension)

	for name, derive := range map[string]func(uuid.UUID, []byte) uuid.UUID{"v3": uuid.NewMD5, "v5": uuid.NewSHA1} {
		function("uuid_generate_"+name+"(namespace uuid, name text) uuid", pure2(func(namespace, name []byte) []byte {
			id := derive(uuid.UUID(namespace), name)
			return id[:]
		})).from(uuidExtension)
	}
	for name, id := range map[string]uuid.UUID{
		"nil": uuid.Nil, "ns_dns": uuid.NameSpaceDNS, "ns_url": uuid.NameSpaceURL,
		"ns_oid": uuid.NameSpaceOID, "ns_x500": uuid.NameSpaceX500,
	} {
		function("uuid_"+name+"() uuid", pure0(func() []byte { return id[:] })).from(uuidExtension)
	}
}
