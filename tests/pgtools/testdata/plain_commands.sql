\d
\dt *.authors
\di
\dv
\ds app.*
\dn+ app
\d books
\d+ books
\d+ app.authors
\d "odd ""name"""
\d by_title
\d by_isbn
\d books_pkey
\d books_id_seq
\d app.authors_id_seq
\d app.counter
\d cheap
\df+ app.*
\df
\sf app.slug
\dp
\dd
\dD
\dE
\dm
\dy
\dO
\dP+
\dRp
\copy "odd ""name""" FROM stdin CSV HEADER
select,book
f,2
\.
\copy (SELECT id, "Title", doubled, meta FROM books ORDER BY id) TO stdout CSV HEADER
\copy "odd ""name""" TO stdout
SELECT id, price FROM books \gdesc
SELECT * FROM all_cheap;
SELECT 'books'::regclass, 'app.authors'::regclass, to_regclass('authors'), to_regclass('no.such'), 'PG_CLASS'::regclass::oid,
    'int[]'::regtype, to_regtype('nothing'), 'app'::regnamespace, 'app.slug'::regproc, 'books_by(int4)'::regprocedure;
SELECT format_type(oid, NULL), format_type(oid, -1), typlen, typbyval, typalign, typstorage, typcategory, typcollation,
    typarray, typinput, typsend FROM pg_type WHERE oid IN (16, 17, 18, 20, 114, 701, 1007, 1016, 1042, 1184, 1186, 1560, 1700, 2950)
    ORDER BY oid;
SELECT pg_get_serial_sequence('books', 'id'), pg_get_serial_sequence('app.authors', 'id'), pg_get_serial_sequence('books', 'price');
SELECT indexrelid::regclass, indkey, indoption, indisunique, pg_get_expr(indexprs, indrelid),
    (SELECT opcname FROM pg_opclass WHERE oid = indclass[0]) FROM pg_index WHERE indrelid = 'books'::regclass
    ORDER BY indexrelid::regclass::text;
SELECT conname, contype, conkey, confkey, confdeltype, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE conrelid > 16383 AND conname <> 'stock_size_check' ORDER BY 1;
SELECT pg_get_constraintdef(oid, true) FROM pg_constraint WHERE conname = 'stock_n_check';
SELECT * FROM pg_indexes WHERE schemaname IN ('public', 'app') ORDER BY indexname;
SELECT * FROM pg_tables WHERE schemaname IN ('public', 'app') ORDER BY tablename;
SELECT * FROM pg_sequences ORDER BY sequencename;
SELECT table_schema, table_name, table_type FROM information_schema.tables WHERE table_schema IN ('public', 'app') ORDER BY 2;
SELECT column_name, ordinal_position, column_default, is_nullable, data_type, udt_name, character_maximum_length,
    numeric_precision, numeric_scale, datetime_precision, identity_generation, identity_start, generation_expression
    FROM information_schema.columns WHERE table_name IN ('books', 'authors') ORDER BY table_name, 2;
SELECT constraint_name, constraint_type, k.column_name, k.position_in_unique_constraint, r.unique_constraint_name, r.delete_rule
    FROM information_schema.table_constraints c JOIN information_schema.key_column_usage k USING (constraint_name)
    LEFT JOIN information_schema.referential_constraints r USING (constraint_name)
    WHERE c.table_schema = 'public' ORDER BY 1, k.ordinal_position;
SELECT sequence_name, data_type, start_value, cycle_option FROM information_schema.sequences ORDER BY 1;
BEGIN;
CREATE TABLE app.books (id int);
SET LOCAL search_path = app, public;
\dt
SELECT 'public.books'::regclass, 'books'::regclass, pg_table_is_visible('public.books'::regclass);
ROLLBACK;
\dt app.*
