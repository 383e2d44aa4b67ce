\d+ items
\di
\d by_lists
\d by_cosine
\d by_sign
\d near_origin
\dT
\sf match
\copy items TO stdout
SELECT indexdef FROM pg_indexes WHERE tablename = 'items' ORDER BY indexname;
SELECT attname, atttypmod, format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'items'::regclass AND attnum > 0 ORDER BY attnum;
SELECT column_name, data_type, udt_schema, udt_name FROM information_schema.columns WHERE table_name = 'items' ORDER BY ordinal_position;
SELECT indexrelid::regclass, opcname, amname FROM pg_index JOIN pg_opclass c ON c.oid = indclass[0] JOIN pg_am a ON a.oid = opcmethod
    WHERE indrelid = 'items'::regclass ORDER BY 2, 3;
SET search_path = '';
\d public.items
