package catalog

// The OIDs that every installation has, most of them as in PostgreSQL.
const (
	BootstrapDatabase OID = 5
	BootstrapRole     OID = 10
	// BootstrapSchema is public in the first database; others have their own.
	BootstrapSchema OID = 2200

	// The built-in schemas are shared by all databases, and are not stored.
	SystemSchema      OID = 11
	InformationSchema OID = 13000

	// The built-in roles are not stored either: see Role.
	ReadAllRole  OID = 6181
	WriteAllRole OID = 6182

	// FirstUserOID is the least OID that a created object may have.
	FirstUserOID OID = 16384
)

// The names of the built-in schemas and roles.
const (
	SystemSchemaName      = "pg_catalog"
	InformationSchemaName = "information_schema"
	ReadAllRoleName       = "pg_read_all_data"
	WriteAllRoleName      = "pg_write_all_data"
)

// Bootstrap returns the objects of a new installation.
func Bootstrap(superuser string) []Object {
	return []Object{
		&Role{Header: Header{OID: BootstrapRole, Name: superuser}, Login: true, Superuser: true, Powers: allPowers},
		&Database{Header: Header{
			OID: BootstrapDatabase, Name: "postgres", Owner: BootstrapRole,
			Comment: "default administrative connection database",
		}},
		PublicSchema(BootstrapSchema, BootstrapDatabase),
	}
}

// PublicSchema returns the schema that a new database starts with.
func PublicSchema(oid, database OID) *Schema {
	return &Schema{Header: Header{
		OID: oid, Parent: database, Name: "public", Comment: "standard public schema",
		Owner: DatabaseOwnerRole, ACL: openSchemaACL(DatabaseOwnerRole),
	}}
}

// openSchemaACL lets every role use a schema, and only its owner create in it.
func openSchemaACL(owner OID) ACL {
	return InitialACL(SchemaClass, owner).With(Grant{Grantee: Public, Grantor: owner, Privileges: Usage})
}
