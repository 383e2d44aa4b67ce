package pgcatalog

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// absent lists the catalogs of what yisql has none of. Views have no fixed OID.
var absent = []struct {
	oid           catalog.OID
	name, columns string
}{
	{2600, "pg_aggregate", `aggfnoid regproc, aggkind char, aggnumdirectargs int2, aggtransfn regproc,
		aggfinalfn regproc, aggcombinefn regproc, aggserialfn regproc, aggdeserialfn regproc, aggmtransfn regproc,
		aggminvtransfn regproc, aggmfinalfn regproc, aggfinalextra bool, aggmfinalextra bool, aggfinalmodify char,
		aggmfinalmodify char, aggsortop oid, aggtranstype oid, aggtransspace int4, aggmtranstype oid,
		aggmtransspace int4, agginitval text, aggminitval text`},
	{2602, "pg_amop", `oid oid, amopfamily oid, amoplefttype oid, amoprighttype oid, amopstrategy int2,
		amoppurpose char, amopopr oid, amopmethod oid, amopsortfamily oid`},
	{2603, "pg_amproc", `oid oid, amprocfamily oid, amproclefttype oid, amprocrighttype oid, amprocnum int2,
		amproc regproc`},
	{2607, "pg_conversion", `oid oid, conname name, connamespace oid, conowner oid, conforencoding int4,
		contoencoding int4, conproc regproc, condefault bool`},
	{3466, "pg_event_trigger", `oid oid, evtname name, evtevent name, evtowner oid, evtfoid oid, evtenabled char,
		evttags text[]`},
	{2328, "pg_foreign_data_wrapper", `oid oid, fdwname name, fdwowner oid, fdwhandler oid, fdwvalidator oid,
		fdwacl aclitem[], fdwoptions text[]`},
	{1417, "pg_foreign_server", `oid oid, srvname name, srvowner oid, srvfdw oid, srvtype text, srvversion text,
		srvacl aclitem[], srvoptions text[]`},
	{3118, "pg_foreign_table", `ftrelid oid, ftserver oid, ftoptions text[]`},
	{2611, "pg_inherits", `inhrelid oid, inhparent oid, inhseqno int4, inhdetachpending bool`},
	{3394, "pg_init_privs", `objoid oid, classoid oid, objsubid int4, privtype char, initprivs aclitem[]`},
	{2613, "pg_largeobject", `loid oid, pageno int4, data bytea`},
	{2995, "pg_largeobject_metadata", `oid oid, lomowner oid, lomacl aclitem[]`},
	{2753, "pg_opfamily", `oid oid, opfmethod oid, opfname name, opfnamespace oid, opfowner oid`},
	{6243, "pg_parameter_acl", `oid oid, parname text, paracl aclitem[]`},
	{3350, "pg_partitioned_table", `partrelid oid, partstrat char, partnatts int2, partdefid oid,
		partattrs int2vector, partclass oidvector, partcollation oidvector, partexprs pg_node_tree`},
	{0, "pg_prepared_xacts", `transaction xid, gid text, prepared timestamptz, owner name, database name`},
	{6104, "pg_publication", `oid oid, pubname name, pubowner oid, puballtables bool, pubinsert bool,
		pubupdate bool, pubdelete bool, pubtruncate bool, pubviaroot bool`},
	{6237, "pg_publication_namespace", `oid oid, pnpubid oid, pnnspid oid`},
	{6106, "pg_publication_rel", `oid oid, prpubid oid, prrelid oid, prqual pg_node_tree, prattrs int2vector`},
	{3541, "pg_range", `rngtypid oid, rngsubtype oid, rngmultitypid oid, rngcollation oid, rngsubopc oid,
		rngcanonical regproc, rngsubdiff regproc`},
	{3596, "pg_seclabel", `objoid oid, classoid oid, objsubid int4, provider text, label text`},
	{0, "pg_seclabels", `objoid oid, classoid oid, objsubid int4, objtype text, objnamespace oid, objname text,
		provider text, label text`},
	{3592, "pg_shseclabel", `objoid oid, classoid oid, provider text, label text`},
	{3381, "pg_statistic_ext", `oid oid, stxrelid oid, stxname name, stxnamespace oid, stxowner oid,
		stxstattarget int4, stxkeys int2vector, stxkind char[], stxexprs pg_node_tree`},
	{6100, "pg_subscription", `oid oid, subdbid oid, subskiplsn text, subname name, subowner oid, subenabled bool,
		subbinary bool, substream bool, subtwophasestate char, subdisableonerr bool, subconninfo text, subslotname name,
		subsynccommit text, subpublications text[]`},
	{6102, "pg_subscription_rel", `srsubid oid, srrelid oid, srsubstate char, srsublsn text`},
	{3576, "pg_transform", `oid oid, trftype oid, trflang oid, trffromsql regproc, trftosql regproc`},
	{1418, "pg_user_mapping", `oid oid, umuser oid, umserver oid, umoptions text[]`},
	{0, "pg_user_mappings", `umid oid, srvid oid, srvname name, umuser oid, usename name, umoptions text[]`},
}

func init() {
	for _, t := range absent {
		defineTable(t.oid, t.name, t.columns, nil)
	}
	// PostgreSQL gives NULL for an OID that is not of the right kind, and here none is.
	for _, signature := range []string{
		"pg_get_partkeydef(oid) text",
		"pg_get_partition_constraintdef(oid) text",
		"pg_get_statisticsobjdef(oid) text",
		"pg_get_statisticsobjdef_columns(oid) text",
		"pg_get_function_sqlbody(oid) text",
		"pg_conversion_is_visible(oid) bool",
		"pg_opfamily_is_visible(oid) bool",
		"pg_statistics_obj_is_visible(oid) bool",
	} {
		function(signature, func(*session, arguments) any { return nil })
	}
	function("pg_relation_is_publishable(regclass) bool", func(*session, arguments) any { return false })
	none := func(arguments) [][]types.Value { return nil }
	setFunction("pg_partition_ancestors(regclass) (relid regclass)", none)
	setFunction("pg_partition_tree(regclass) (relid regclass, parentrelid regclass, isleaf bool, level int4)", none)
}
