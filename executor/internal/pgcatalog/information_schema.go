package pgcatalog

import (
	"iter"
	"slices"

	"yisql/executor/internal/access"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineStandardView("schemata", `catalog_name name, schema_name name, schema_owner name,
		default_character_set_catalog name, default_character_set_schema name, default_character_set_name name,
		sql_path varchar`, func(s *session, add func(row)) {
		for _, schema := range s.schemas() {
			if !s.Access().Holds(access.Usage|access.Create, schema.OID) && !s.Access().Owns(schema) {
				continue
			}
			add(row{"catalog_name": s.databaseName(), "schema_name": schema.Name, "schema_owner": s.roleName(owner(schema))})
		}
	})
	defineStandardView("tables", `table_catalog name, table_schema name, table_name name, table_type varchar,
		self_referencing_column_name name, reference_generation varchar, user_defined_type_catalog name,
		user_defined_type_schema name, user_defined_type_name name, is_insertable_into varchar, is_typed varchar = NO,
		commit_action varchar`, func(s *session, add func(row)) {
		for r := range s.accessibleTables() {
			tableType := map[string]string{"r": "BASE TABLE", "v": "VIEW"}[r.kind]
			if s.all.IsTemporary(r.OID) {
				tableType = "LOCAL TEMPORARY"
			}
			add(s.named("table", &r, row{"table_type": tableType, "is_insertable_into": yesOrNo(r.writable())}))
		}
	})
	defineStandardView("views", `table_catalog name, table_schema name, table_name name, view_definition varchar,
		check_option varchar = NONE, is_updatable varchar = NO, is_insertable_into varchar = NO,
		is_trigger_updatable varchar = NO, is_trigger_deletable varchar = NO, is_trigger_insertable_into varchar = NO`,
		func(s *session, add func(row)) {
			for r := range s.accessibleTables() {
				if r.kind == "v" {
					add(s.named("table", &r, row{"view_definition": s.viewDefinition(r.OID, false)}))
				}
			}
		})
	defineStandardView("columns", `table_catalog name, table_schema name, table_name name, column_name name,
		ordinal_position int4, column_default varchar, is_nullable varchar, data_type varchar,
		character_maximum_length int4, character_octet_length int4, numeric_precision int4, numeric_precision_radix int4,
		numeric_scale int4, datetime_precision int4, interval_type varchar, interval_precision int4,
		character_set_catalog name, character_set_schema name, character_set_name name, collation_catalog name,
		collation_schema name, collation_name name, domain_catalog name, domain_schema name, domain_name name,
		udt_catalog name, udt_schema name, udt_name name, scope_catalog name, scope_schema name, scope_name name,
		maximum_cardinality int4, dtd_identifier name, is_self_referencing varchar = NO, is_identity varchar = NO,
		identity_generation varchar, identity_start varchar, identity_increment varchar, identity_maximum varchar,
		identity_minimum varchar, identity_cycle varchar = NO, is_generated varchar = NEVER, generation_expression varchar,
		is_updatable varchar`, func(s *session, add func(row)) {
		for r := range s.accessibleTables() {
			for i, column := range r.columns {
				if !column.Dropped {
					add(s.standardColumn(r, i))
				}
			}
		}
	})
	defineStandardView("sequences", `sequence_catalog name, sequence_schema name, sequence_name name, data_type varchar,
		numeric_precision int4, numeric_precision_radix int4, numeric_scale int4, start_value varchar,
		minimum_value varchar, maximum_value varchar, increment varchar, cycle_option varchar`, standardSequenceRows)
	defineStandardView("routines", `specific_catalog name, specific_schema name, specific_name name, routine_catalog name,
		routine_schema name, routine_name name, routine_type varchar, data_type varchar, routine_body varchar,
		routine_definition varchar, external_language varchar, is_deterministic varchar, is_null_call varchar,
		security_type varchar = INVOKER`, standardRoutineRows)

	// JDBC reads the columns of keys through this function.
	setFunction("_pg_expandarray(anyarray) (x anyelement, n int4)", func(args arguments) (rows [][]types.Value) {
		for i, element := range args[0].Elements() {
			rows = append(rows, []types.Value{element, types.IntValue(int64(i + 1))})
		}
		return rows
	})
}

func yesOrNo(yes bool) string {
	if yes {
		return "YES"
	}
	return "NO"
}

// named adds the three columns by which the standard names an object.
func (s *session) named(role string, object catalog.Object, r row) row {
	r[role+"_catalog"], r[role+"_schema"], r[role+"_name"] = s.databaseName(), s.schemaOf(object), object.Head().Name
	return r
}

// mayUse reports whether the user has any privilege on a stored relation.
// The standard's views leave out those on which there is none.
func (s *session) mayUse(relation catalog.Object) bool {
	user, head := s.Access(), relation.Head()
	all, _ := catalog.ClassOf(relation).Privileges()
	return !s.path.IsOthersTemporary(head.OID) && (user.Holds(all, head.OID) || user.HasRightsOf(head.Owner))
}

func (s *session) accessibleTables() iter.Seq[relation] {
	return func(yield func(relation) bool) {
		for r := range s.relations() {
			if (r.kind == "r" || r.kind == "v") && (r.stored == nil || s.mayUse(r.stored)) && !yield(r) {
				return
			}
		}
	}
}

func (r *relation) writable() bool { return r.kind == "r" && r.stored != nil }

func (s *session) standardColumn(r relation, position int) row {
	column := r.columns[position]
	t := s.all.Type(column.Type.OID)
	c := s.named("table", &r, row{
		"column_name": column.Name, "ordinal_position": position + 1, "dtd_identifier": decimal(position + 1),
		"is_nullable": yesOrNo(!column.NotNull), "is_updatable": yesOrNo(r.writable()), "data_type": standardTypeName(t),
	})
	mod := column.Type.Mod
	if domain := catalog.Get[*catalog.Domain](s.all, t.OID); domain != nil {
		t, mod = t.Over, domain.Base.Mod
		s.named("domain", domain, c)
		c["is_nullable"], c["data_type"] = yesOrNo(!column.NotNull && !domain.NotNull), standardTypeName(t)
	}
	s.named("udt", &catalog.Header{Parent: s.path.TypeSchema(t), Name: t.Name}, c)
	addTypeLimits(c, t, int(mod))
	table, _ := r.stored.(*catalog.Table)
	switch sequence := catalog.Get[*catalog.Sequence](s.all, column.Sequence); {
	case column.Generated:
		c["is_generated"], c["generation_expression"] = "ALWAYS", s.expression(table, column.Default, false)
	case column.Default != "":
		c["column_default"] = s.expression(table, column.Default, false)
	case column.Identity != "" && sequence != nil:
		c["is_identity"], c["identity_cycle"] = "YES", yesOrNo(sequence.Cycle)
		c["identity_generation"] = map[string]string{"a": "ALWAYS", "d": "BY DEFAULT"}[column.Identity]
		c["identity_start"], c["identity_increment"] = decimal(sequence.Start), decimal(sequence.Increment)
		c["identity_minimum"], c["identity_maximum"] = decimal(sequence.Min), decimal(sequence.Max)
	}
	return c
}

func standardTypeName(t *types.Type) string {
	switch {
	case t.IsArray():
		return "ARRAY"
	case t.Provider != "" || t.IsDefined():
		return "USER-DEFINED"
	}
	return t.String()
}

// addTypeLimits adds the lengths and precisions that a type and modifier imply.
func addTypeLimits(r row, t *types.Type, mod int) {
	const header = 4 // which the modifiers of strings and numeric count in
	switch t {
	case types.Text, types.Varchar, types.Bpchar:
		r["character_octet_length"] = 1 << 30
		if mod >= 0 {
			r["character_maximum_length"], r["character_octet_length"] = mod-header, 4*(mod-header)
		}
	case types.Bit, types.Varbit:
		if mod >= 0 {
			r["character_maximum_length"] = mod
		}
	case types.Int2, types.Int4, types.Int8:
		r["numeric_precision"], r["numeric_precision_radix"], r["numeric_scale"] = 8*t.Len, 2, 0
	case types.Float4:
		r["numeric_precision"], r["numeric_precision_radix"] = 24, 2
	case types.Float8:
		r["numeric_precision"], r["numeric_precision_radix"] = 53, 2
	case types.Numeric:
		r["numeric_precision_radix"] = 10
		if mod >= 0 {
			r["numeric_precision"], r["numeric_scale"] = (mod-header)>>16, (mod-header)&0xffff
		}
	case types.Date:
		r["datetime_precision"] = 0
	case types.Time, types.Timestamp, types.TimestampTZ, types.Interval:
		r["datetime_precision"] = min(mod&0xffff, 6)
	}
}

func standardSequenceRows(s *session, add func(row)) {
	for q := range objects[*catalog.Sequence](s) {
		table := catalog.Get[*catalog.Table](s.all, q.Table)
		feedsIdentity := table != nil && slices.ContainsFunc(table.Columns, func(c catalog.Column) bool {
			return c.Identity != "" && c.Sequence == q.OID
		})
		if feedsIdentity || !s.mayUse(q) {
			continue
		}
		t := s.all.Type(q.Type)
		r := s.named("sequence", q, row{
			"data_type": t.String(), "start_value": decimal(q.Start), "minimum_value": decimal(q.Min),
			"maximum_value": decimal(q.Max), "increment": decimal(q.Increment), "cycle_option": yesOrNo(q.Cycle),
		})
		addTypeLimits(r, t, -1)
		add(r)
	}
}

func standardRoutineRows(s *session, add func(row)) {
	for _, f := range s.routines() {
		r := s.named("routine", &f, row{
			"data_type": standardTypeName(s.all.Type(f.Result)), "routine_definition": f.Body,
			"routine_body": "SQL", "external_language": "SQL",
			"is_deterministic": yesOrNo(f.Volatility == "i"), "is_null_call": yesOrNo(f.Strict),
		})
		s.named("specific", &catalog.Header{Parent: f.Parent, Name: f.Name + "_" + decimal(f.OID)}, r)
		if f.kind == "f" {
			r["routine_type"] = "FUNCTION"
		}
		if f.Procedure {
			r["routine_type"], r["data_type"], r["is_null_call"] = "PROCEDURE", nil, nil
		}
		if f.Definer {
			r["security_type"] = "DEFINER"
		}
		if f.Language != "" {
			r["routine_body"], r["external_language"] = "EXTERNAL", "PLPGSQL"
		}
		if f.builtIn {
			r["routine_body"], r["external_language"] = "EXTERNAL", "INTERNAL"
		}
		add(r)
	}
}
