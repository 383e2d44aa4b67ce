package sysfunc

import (
	"context"

	"yisql/executor/internal/access"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	run.Function("pg_relation_size(regclass) int8", builtin.Volatile, relationSize(true, false))
	run.Function("pg_table_size(regclass) int8", builtin.Volatile, relationSize(true, false))
	run.Function("pg_indexes_size(regclass) int8", builtin.Volatile, relationSize(false, true))
	run.Function("pg_total_relation_size(regclass) int8", builtin.Volatile, relationSize(true, true))
	run.Function("pg_tablespace_size(oid) int8", builtin.Volatile, func(ctx context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
		var size int64 // there is only one
		for _, database := range catalog.All[*catalog.Database](r.Catalog()) {
			size += databaseSize(r, database).Int()
		}
		return types.IntValue(size), nil
	})
	run.Function("pg_database_size(oid) int8", builtin.Volatile, func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
		if database := catalog.Get[*catalog.Database](r.Catalog(), catalog.OID(args[0].Int())); database != nil {
			return databaseSize(r, database), r.Access().Require(access.Connect, database.OID)
		}
		return types.Null, nil
	})
	run.Function("pg_database_size(name) int8", builtin.Volatile, func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
		if database := r.Catalog().Database(args[0].Text()); database != nil {
			return databaseSize(r, database), r.Access().Require(access.Connect, database.OID)
		}
		return types.Null, pgerr.New(pgerr.InvalidCatalogName, `database "%s" does not exist`, args[0].Text())
	})
}

func relationSize(itself, indexes bool) run.Evaluator {
	return func(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
		oid := catalog.OID(args[0].Int())
		object := localObject(r, oid)
		if object == nil && oid >= catalog.FirstUserOID {
			return types.Null, nil
		}
		var size int64
		if itself {
			size = r.RelationBytes(object)
		}
		if indexes {
			for _, index := range r.Catalog().Indexes(oid) {
				size += r.RelationBytes(index)
			}
		}
		return types.IntValue(size), nil
	}
}

func databaseSize(r *run.Runner, database *catalog.Database) types.Value {
	var size int64
	c := r.Catalog()
	for _, schema := range c.Children(database.OID) {
		for _, object := range c.Children(schema.Head().OID) {
			size += r.RelationBytes(object)
		}
	}
	return types.IntValue(size)
}
