package executor

import (
	"yisql/internal/builtin"
	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/rowstore"
	"yisql/internal/types"
)

func init() {
	function("pg_relation_size(regclass) int8", builtin.Volatile, relationSize(true, false))
	function("pg_table_size(regclass) int8", builtin.Volatile, relationSize(true, false))
	function("pg_indexes_size(regclass) int8", builtin.Volatile, relationSize(false, true))
	function("pg_total_relation_size(regclass) int8", builtin.Volatile, relationSize(true, true))
	function("pg_tablespace_size(oid) int8", builtin.Volatile, func(s *Session, _ []types.Value) (types.Value, error) {
		var size int64 // there is only one
		for _, database := range catalog.All[*catalog.Database](s.catalog()) {
			size += s.databaseSize(database).Int()
		}
		return types.IntValue(size), nil
	})
	function("pg_database_size(oid) int8", builtin.Volatile, func(s *Session, args []types.Value) (types.Value, error) {
		if database := catalog.Get[*catalog.Database](s.catalog(), catalog.OID(args[0].Int())); database != nil {
			return s.databaseSize(database), nil
		}
		return types.Null, nil
	})
	function("pg_database_size(name) int8", builtin.Volatile, func(s *Session, args []types.Value) (types.Value, error) {
		if database := s.catalog().Database(args[0].Text()); database != nil {
			return s.databaseSize(database), nil
		}
		return types.Null, pgerr.New(pgerr.InvalidCatalogName, `database "%s" does not exist`, args[0].Text())
	})
}

func (e *Engine) relationBytes(object catalog.Object) int64 {
	if index, ok := object.(*catalog.Index); ok && index.Kind == catalog.Graph {
		if graph := e.store.Graph(index); graph != nil {
			return graph.Stats().DiskBytes
		}
		return 0
	}
	if space := spaceOf(object); space != nil {
		return e.store.Rows.SpaceBytes(rowstore.Space(*space))
	}
	return 0
}

func relationSize(itself, indexes bool) func(*Session, []types.Value) (types.Value, error) {
	return func(s *Session, args []types.Value) (types.Value, error) {
		oid := catalog.OID(args[0].Int())
		object := s.catalog().Object(oid)
		if object == nil && oid >= catalog.FirstUserOID {
			return types.Null, nil
		}
		var size int64
		if itself {
			size = s.engine.relationBytes(object)
		}
		if indexes {
			for _, index := range s.catalog().Indexes(oid) {
				size += s.engine.relationBytes(index)
			}
		}
		return types.IntValue(size), nil
	}
}

func (s *Session) databaseSize(database *catalog.Database) types.Value {
	var size int64
	c := s.catalog()
	for _, schema := range c.Children(database.OID) {
		for _, object := range c.Children(schema.Head().OID) {
			size += s.engine.relationBytes(object)
		}
	}
	return types.IntValue(size)
}
