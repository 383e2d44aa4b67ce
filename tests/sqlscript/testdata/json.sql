-- json keeps its text; jsonb sorts keys, keeps the last duplicate and normalises numbers.
SELECT ' {"b": 1,  "a": [1e2, -0, 1.50], "b": 2} '::json, ' {"bb": 1, "c": null, "a": [1e2, -0, 1.50, 1E-3], "bb": 2} '::jsonb;
--> json json | jsonb jsonb
--> ' {"b": 1,  "a": [1e2, -0, 1.50], "b": 2} ' | {"a": [100, 0, 1.50, 0.001], "c": null, "bb": 2}
SELECT '"\u00e9\ud83d\ude00\n\/\u0001"'::jsonb, '"\u0000"'::json, '[]'::jsonb, '{}'::jsonb, '[[],{}]'::jsonb, '{"":""}'::jsonb;
--> jsonb jsonb | json json | jsonb jsonb | jsonb jsonb | jsonb jsonb | jsonb jsonb
--> "é😀\n/\u0001" | "\u0000" | [] | {} | [[], {}] | {"": ""}
SELECT '"\u0000"'::jsonb;
--> ERROR 22P05
SELECT '"\ud83d"'::jsonb;
--> ERROR 22P02
SELECT '{"a":"\u0000"}'::json ->> 'a';
--> ERROR 22P05
SELECT ''::json;
--> ERROR 22P02
SELECT '[1,]'::jsonb;
--> ERROR 22P02
SELECT '{"a":1,}'::json;
--> ERROR 22P02
SELECT '01'::jsonb;
--> ERROR 22P02
SELECT '1.'::json;
--> ERROR 22P02
SELECT '[1] 2'::jsonb;
--> ERROR 22P02
SELECT 'tru'::jsonb;
--> ERROR 22P02
SELECT '"\x"'::json;
--> ERROR 22P02
SELECT '{1:2}'::jsonb;
--> ERROR 22P02
SELECT '1e1000000'::jsonb;
--> ERROR 22003
SELECT repeat('[', 100000)::jsonb;
--> ERROR 54001
SELECT '{}'::json = '{}'::json;
--> ERROR 42883

CREATE TABLE docs (id int PRIMARY KEY, j json, b jsonb);
--> CREATE TABLE
INSERT INTO docs SELECT n, t::json, t::jsonb FROM unnest(ARRAY[
  '{"a": {"b": [10, "x", null, {"c": true}]}, "n": null, "s": "q\"r"}', '[1, [2, 3], "a", {"a": 1}]',
  '"a"', '7.50', 'null', 'true', '[]', '{}', '{"a": 1, "a": 2}', NULL]) WITH ORDINALITY AS u(t, n);
--> INSERT 0 10
SELECT id, j -> 'a', j ->> 's', j -> 1, j ->> -2, j #> '{a,b,3}', j #>> '{a,b,1}', j #>> '{}', j -> 'n', j ->> 'n', json_typeof(j) FROM docs;
--> id int4 | ?column? json | ?column? text | ?column? json | ?column? text | ?column? json | ?column? text | ?column? text | ?column? json | ?column? text | json_typeof text
--> 1 | {"b": [10, "x", null, {"c": true}]} | q"r | \N | \N | {"c": true} | x | {"a": {"b": [10, "x", null, {"c": true}]}, "n": null, "s": "q\"r"} | null | \N | object
--> 10 | \N | \N | \N | \N | \N | \N | \N | \N | \N | \N
--> 2 | \N | \N | [2, 3] | a | \N | \N | [1, [2, 3], "a", {"a": 1}] | \N | \N | array
--> 3 | \N | \N | \N | \N | \N | \N | a | \N | \N | string
--> 4 | \N | \N | \N | \N | \N | \N | 7.50 | \N | \N | number
--> 5 | \N | \N | \N | \N | \N | \N | \N | \N | \N | null
--> 6 | \N | \N | \N | \N | \N | \N | true | \N | \N | boolean
--> 7 | \N | \N | \N | \N | \N | \N | [] | \N | \N | array
--> 8 | \N | \N | \N | \N | \N | \N | {} | \N | \N | object
--> 9 | 2 | \N | \N | \N | \N | \N | {"a": 1, "a": 2} | \N | \N | object
SELECT id, b -> 'a', b ->> 's', b -> 1, b ->> -2, b #> '{a,b,-1}', b #>> '{a,b,x}', b #>> '{}', b -> 'n', b ->> 'n', jsonb_typeof(b) FROM docs;
--> id int4 | ?column? jsonb | ?column? text | ?column? jsonb | ?column? text | ?column? jsonb | ?column? text | ?column? text | ?column? jsonb | ?column? text | jsonb_typeof text
--> 1 | {"b": [10, "x", null, {"c": true}]} | q"r | \N | \N | {"c": true} | \N | {"a": {"b": [10, "x", null, {"c": true}]}, "n": null, "s": "q\"r"} | null | \N | object
--> 10 | \N | \N | \N | \N | \N | \N | \N | \N | \N | \N
--> 2 | \N | \N | [2, 3] | a | \N | \N | [1, [2, 3], "a", {"a": 1}] | \N | \N | array
--> 3 | \N | \N | \N | \N | \N | \N | a | \N | \N | string
--> 4 | \N | \N | \N | \N | \N | \N | 7.50 | \N | \N | number
--> 5 | \N | \N | \N | \N | \N | \N | \N | \N | \N | null
--> 6 | \N | \N | \N | \N | \N | \N | true | \N | \N | boolean
--> 7 | \N | \N | \N | \N | \N | \N | [] | \N | \N | array
--> 8 | \N | \N | \N | \N | \N | \N | {} | \N | \N | object
--> 9 | 2 | \N | \N | \N | \N | \N | {"a": 2} | \N | \N | object
SELECT id, b -> 0, b ->> -1, j -> 0, b #> '{0}' FROM docs;
--> id int4 | ?column? jsonb | ?column? text | ?column? json | ?column? jsonb
--> 1 | \N | \N | \N | \N
--> 10 | \N | \N | \N | \N
--> 2 | 1 | {"a": 1} | 1 | 1
--> 3 | "a" | a | \N | \N
--> 4 | 7.50 | 7.50 | \N | \N
--> 5 | null | \N | \N | \N
--> 6 | true | true | \N | \N
--> 7 | \N | \N | \N | \N
--> 8 | \N | \N | \N | \N
--> 9 | \N | \N | \N | \N
SELECT id, b ? 'a', b ?| '{s,z}', b ?& '{a,n}', b ?& '{}', b @> '"a"', b @> '[[3]]', b @> '{}', b @> '[]', b <@ '[7.5, true]', b @> '{"a":{"b":[{}]}}' FROM docs;
--> id int4 | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> 1 | t | t | t | t | f | f | t | f | f | t
--> 10 | \N | \N | \N | \N | \N | \N | \N | \N | \N | \N
--> 2 | t | f | f | t | t | t | f | t | f | f
--> 3 | t | f | f | t | t | f | f | f | f | f
--> 4 | f | f | f | t | f | f | f | f | t | f
--> 5 | f | f | f | t | f | f | f | f | f | f
--> 6 | f | f | f | t | f | f | f | f | t | f
--> 7 | f | f | f | t | f | f | f | t | t | f
--> 8 | f | f | f | t | f | f | t | f | f | f
--> 9 | t | f | f | t | f | f | t | f | f | f
SELECT id FROM docs ORDER BY b, id;
--> id int4
--> 7
--> 5
--> 3
--> 4
--> 6
--> 2
--> 8
--> 9
--> 1
--> 10
SELECT id, json_strip_nulls(j), jsonb_strip_nulls(b), jsonb_pretty(b), b || '[0]', b || '{"a":0}', j::jsonb = b, b::json FROM docs;
--> id int4 | json_strip_nulls json | jsonb_strip_nulls jsonb | jsonb_pretty text | ?column? jsonb | ?column? jsonb | ?column? bool | b json
--> 1 | {"a":{"b":[10,"x",null,{"c":true}]},"s":"q\"r"} | {"a": {"b": [10, "x", null, {"c": true}]}, "s": "q\"r"} | {\n    "a": {\n        "b": [\n            10,\n            "x",\n            null,\n            {\n                "c": true\n            }\n        ]\n    },\n    "n": null,\n    "s": "q\"r"\n} | [{"a": {"b": [10, "x", null, {"c": true}]}, "n": null, "s": "q\"r"}, 0] | {"a": 0, "n": null, "s": "q\"r"} | t | {"a": {"b": [10, "x", null, {"c": true}]}, "n": null, "s": "q\"r"}
--> 10 | \N | \N | \N | \N | \N | \N | \N
--> 2 | [1,[2,3],"a",{"a":1}] | [1, [2, 3], "a", {"a": 1}] | [\n    1,\n    [\n        2,\n        3\n    ],\n    "a",\n    {\n        "a": 1\n    }\n] | [1, [2, 3], "a", {"a": 1}, 0] | [1, [2, 3], "a", {"a": 1}, {"a": 0}] | t | [1, [2, 3], "a", {"a": 1}]
--> 3 | "a" | "a" | "a" | ["a", 0] | ["a", {"a": 0}] | t | "a"
--> 4 | 7.50 | 7.50 | 7.50 | [7.50, 0] | [7.50, {"a": 0}] | t | 7.50
--> 5 | null | null | null | [null, 0] | [null, {"a": 0}] | t | null
--> 6 | true | true | true | [true, 0] | [true, {"a": 0}] | t | true
--> 7 | [] | [] | [\n] | [0] | [{"a": 0}] | t | []
--> 8 | {} | {} | {\n} | [{}, 0] | {"a": 0} | t | {}
--> 9 | {"a":1,"a":2} | {"a": 2} | {\n    "a": 2\n} | [{"a": 2}, 0] | {"a": 0} | t | {"a": 2}
SELECT json_extract_path(j, 'a', 'b'), jsonb_extract_path_text(b, 'a', 'b', '0'), jsonb_extract_path(b, VARIADIC ARRAY['a']) FROM docs WHERE id = 1;
--> json_extract_path json | jsonb_extract_path_text text | jsonb_extract_path jsonb
--> [10, "x", null, {"c": true}] | 10 | {"b": [10, "x", null, {"c": true}]}
SELECT b['a']['b'][3]['c'], b['a']['b']['1'], b['nothing'] FROM docs WHERE id = 1;
--> b jsonb | b jsonb | b jsonb
--> true | "x" | \N
SELECT e.* FROM docs, jsonb_each(b) e WHERE id = 1;
--> key text | value jsonb
--> a | {"b": [10, "x", null, {"c": true}]}
--> n | null
--> s | "q\"r"
SELECT e.* FROM docs, json_each_text(j) e WHERE id IN (1, 9);
--> key text | value text
--> a | 1
--> a | 2
--> a | {"b": [10, "x", null, {"c": true}]}
--> n | \N
--> s | q"r
SELECT jsonb_array_elements(b), json_array_elements_text(j), jsonb_array_length(b) FROM docs WHERE id = 2;
--> jsonb_array_elements jsonb | json_array_elements_text text | jsonb_array_length int4
--> "a" | a | 4
--> 1 | 1 | 4
--> [2, 3] | [2, 3] | 4
--> {"a": 1} | {"a": 1} | 4
SELECT value FROM jsonb_array_elements_text('["a", null, 1]');
--> value text
--> 1
--> \N
--> a
SELECT jsonb_object_keys('{"bb":1,"c":2}'), json_object_keys('{"bb":1,"c":2}');
--> jsonb_object_keys text | json_object_keys text
--> c | bb
--> bb | c
SELECT jsonb_array_length('{}');
--> ERROR 22023
SELECT json_array_elements('1');
--> ERROR 22023
SELECT jsonb_each('[]');
--> ERROR 22023
SELECT count(DISTINCT x) FROM unnest('{1,1.0,1.00,[1],[1.0]}'::jsonb[]) x;
--> count int8
--> 2

-- Casts.
SELECT '1.5'::jsonb::int, '1.5'::jsonb::numeric, '1.5'::jsonb::float8, 'true'::jsonb::bool, '"a"'::jsonb::text, ('{"a":"2"}'::jsonb ->> 'a')::int;
--> int4 int4 | numeric numeric | float8 float8 | bool bool | text text | int4 int4
--> 2 | 1.5 | 1.5 | t | "a" | 2
SELECT '"1"'::jsonb::int;
--> ERROR 22023
SELECT 'null'::jsonb::bool;
--> ERROR 22023
SELECT '1e20'::jsonb::bigint;
--> ERROR 22003

-- Editing.
SELECT '{"a":1,"b":2}'::jsonb - 'a', '["a",1,"a"]'::jsonb - 'a', '[1,2,3]'::jsonb - -1, '[1]'::jsonb - 5, '{"a":1,"b":2}'::jsonb - '{a,b}'::text[];
--> ?column? jsonb | ?column? jsonb | ?column? jsonb | ?column? jsonb | ?column? jsonb
--> {"b": 2} | [1] | [1, 2] | [1] | {}
SELECT '{"a":[1,{"b":2}]}'::jsonb #- '{a,1,b}', '[1,2]'::jsonb #- '{-2}', '{"a":1}'::jsonb #- '{a,b}';
--> ?column? jsonb | ?column? jsonb | ?column? jsonb
--> {"a": [1, {}]} | [2] | {"a": 1}
SELECT '1'::jsonb - 'a';
--> ERROR 22023
SELECT '{}'::jsonb - 0;
--> ERROR 22023
SELECT p, jsonb_set(d, p, '9'), jsonb_set(d, p, '9', false), d #- p
FROM (VALUES ('{"a":[1,2],"o":{}}'::jsonb)) v(d), (VALUES ('{a,0}'::text[]), ('{a,-1}'), ('{a,5}'), ('{a,-5}'), ('{z}'), ('{z,y}'), ('{o,k}'), ('{}')) w(p);
--> p _text | jsonb_set jsonb | jsonb_set jsonb | ?column? jsonb
--> {a,-1} | {"a": [1, 9], "o": {}} | {"a": [1, 9], "o": {}} | {"a": [1], "o": {}}
--> {a,-5} | {"a": [9, 1, 2], "o": {}} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
--> {a,0} | {"a": [9, 2], "o": {}} | {"a": [9, 2], "o": {}} | {"a": [2], "o": {}}
--> {a,5} | {"a": [1, 2, 9], "o": {}} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
--> {o,k} | {"a": [1, 2], "o": {"k": 9}} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
--> {z,y} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
--> {z} | {"a": [1, 2], "o": {}, "z": 9} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
--> {} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}} | {"a": [1, 2], "o": {}}
SELECT jsonb_insert('[1,2]', '{1}', '9'), jsonb_insert('[1,2]', '{1}', '9', true), jsonb_insert('[]', '{3}', '9'), jsonb_insert('{}', '{a}', '9');
--> jsonb_insert jsonb | jsonb_insert jsonb | jsonb_insert jsonb | jsonb_insert jsonb
--> [1, 9, 2] | [1, 2, 9] | [9] | {"a": 9}
SELECT jsonb_insert('{"a":1}', '{a}', '9');
--> ERROR 22023
SELECT jsonb_set('[1]', '{x}', '9');
--> ERROR 22P02
SELECT jsonb_set('{"a":1}', '{NULL}', '9');
--> ERROR 22004
SELECT jsonb_set('{"a":1}', '{a}', NULL), jsonb_set_lax('{"a":1}', '{a}', NULL), jsonb_set_lax('{"a":1}', '{a}', NULL, null_value_treatment => 'delete_key');
--> jsonb_set jsonb | jsonb_set_lax jsonb | jsonb_set_lax jsonb
--> \N | {"a": null} | {}

-- Building.
SELECT to_json('a"b'::text), to_jsonb(1.50), to_json('NaN'::float8), to_json(ARRAY[[1,2],[3,NULL]]), to_json(ROW(1, 'x', true)), to_jsonb('{}'::int[]), to_json(1e20::float8);
--> to_json json | to_jsonb jsonb | to_json json | to_json json | to_json json | to_jsonb jsonb | to_json json
--> "a\"b" | 1.50 | "NaN" | [[1,2],[3,null]] | {"f1":1,"f2":"x","f3":true} | [] | 1e+20
SELECT to_json('2024-02-03'::date), to_json('2024-02-03 04:05:06.7'::timestamp), to_jsonb('2024-02-03 04:05:06+02'::timestamptz), to_json('1 day'::interval), to_json('\x01'::bytea);
--> to_json json | to_json json | to_jsonb jsonb | to_json json | to_json json
--> "2024-02-03" | "2024-02-03T04:05:06.7" | "2024-02-03T02:05:06+00:00" | "1 day" | "\\x01"
SELECT json_build_object('a', 1, 2, ARRAY['x'], 'c', NULL), jsonb_build_object('b', '{"x":1}'::json, 'a', 'y'), json_build_array(1, 'a', NULL), jsonb_build_array(), json_build_object();
--> json_build_object json | jsonb_build_object jsonb | json_build_array json | jsonb_build_array jsonb | json_build_object json
--> {"a" : 1, "2" : ["x"], "c" : null} | {"a": "y", "b": {"x": 1}} | [1, "a", null] | [] | {}
SELECT json_build_object('a');
--> ERROR 22023
SELECT json_build_object(NULL, 1);
--> ERROR 22023
SELECT jsonb_build_object(NULL, 1);
--> ERROR 22023
SELECT jsonb_build_object(ARRAY[1], 1);
--> ERROR 22023
SELECT json_object('{a,1,b,NULL}'), jsonb_object('{{a,1},{b,2}}'), json_object('{a,b}', '{1,2}'), array_to_json(ARRAY[1,2], true);
--> json_object json | jsonb_object jsonb | json_object json | array_to_json json
--> {"a" : "1", "b" : null} | {"a": "1", "b": "2"} | {"a" : "1", "b" : "2"} | [1,\n 2]
SELECT json_object('{a}');
--> ERROR 2202E
SELECT row_to_json(d), to_jsonb(d) FROM docs d WHERE id = 4;
--> row_to_json json | to_jsonb jsonb
--> {"id":4,"j":7.50,"b":7.50} | {"b": 7.50, "j": 7.50, "id": 4}
SELECT row_to_json(s) FROM (SELECT 1 AS one, 'x' AS "T w o") s;
--> row_to_json json
--> {"one":1,"T w o":"x"}
SELECT json_agg(id ORDER BY id), jsonb_agg(b ORDER BY id), json_object_agg(id, j ORDER BY id), jsonb_object_agg(id, b) FROM docs WHERE id > 6;
--> json_agg json | jsonb_agg jsonb | json_object_agg json | jsonb_object_agg jsonb
--> [7, 8, 9, 10] | [[], {}, {"a": 2}, null] | { "7" : [], "8" : {}, "9" : {"a": 1, "a": 2}, "10" : null } | {"7": [], "8": {}, "9": {"a": 2}, "10": null}
SELECT json_agg(s ORDER BY id) FROM (SELECT id FROM docs WHERE id < 3) s;
--> json_agg json
--> [{"id":1}, \n {"id":2}]
SELECT json_agg(id), jsonb_object_agg(id, id) FROM docs WHERE false;
--> json_agg json | jsonb_object_agg jsonb
--> \N | \N
SELECT json_object_agg(NULL::text, 1);
--> ERROR 22023
SELECT jsonb_object_agg(NULL::text, 1);
--> ERROR 22023
SELECT * FROM jsonb_to_recordset('[{"a":1,"b":"x","c":[1,2],"d":{"k":1}},{"a":null,"z":0,"c":"{3}","d":"s"}]') AS r(a int, b varchar(3), c int[], d jsonb);
--> a int4 | b character varying(3) | c _int4 | d jsonb
--> 1 | x | {1,2} | {"k": 1}
--> \N | \N | {3} | "s"
SELECT * FROM json_to_record('{"a":[[1],[2]],"b":{"x": 1},"n":1.256}') AS r(a int[], b text, n numeric(4,2));
--> a _int4 | b text | n numeric(4,2)
--> {{1},{2}} | {"x": 1} | 1.26
SELECT * FROM jsonb_to_record('{"a":"x"}') AS r(a int);
--> ERROR 22P02
SELECT * FROM jsonb_to_recordset('[1]') AS r(a int);
--> ERROR 22023

-- An inverted index finds the same rows as a scan.
CREATE TABLE tagged (id int, b jsonb, p jsonb, tags text[]);
--> CREATE TABLE
CREATE INDEX ON tagged USING gin (b);
--> CREATE INDEX
CREATE INDEX ON tagged USING gin (p jsonb_path_ops);
--> CREATE INDEX
CREATE INDEX ON tagged USING gin (tags);
--> CREATE INDEX
INSERT INTO tagged SELECT i, d, d, ARRAY['t' || i % 50, 'u' || i % 7]
FROM generate_series(1, 300) i, jsonb_build_object('k', i % 100, 'l', jsonb_build_array(i, 'x'), 'o', jsonb_build_object('m', i % 2 = 0), 'k' || i % 60, 1) d;
--> INSERT 0 300
SET enable_seqscan = off;
--> SET
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b @> '{"k": 7.0}';
--> array_agg _int4
--> {7,107,207}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE p @> '{"l": [8], "o": {"m": true}}';
--> array_agg _int4
--> {8}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b ? 'k3';
--> array_agg _int4
--> {3,63,123,183,243}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b ?| '{k3,k4}';
--> array_agg _int4
--> {3,4,63,64,123,124,183,184,243,244}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b ?& '{k3,k}';
--> array_agg _int4
--> {3,63,123,183,243}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE p @@ '$.k == 1 || $.l == 5 && $.o.m == false';
--> array_agg _int4
--> {1,5,101,201}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b @? '$.l[*] ? (@ == 9)';
--> array_agg _int4
--> {9}
SELECT count(*) FROM tagged WHERE p @> '{}' AND b @> '{"o": {}}' AND tags @> '{}' AND p @? '$.k == 1000';
--> count int8
--> 300
SELECT array_agg(id ORDER BY id) FROM tagged WHERE tags @> '{t1,u1}' OR tags && '{t2,NULL}';
--> array_agg _int4
--> {1,2,52,102,152,202,252}
SELECT array_agg(id ORDER BY id) FROM tagged WHERE tags <@ '{t1,u1,u2}';
--> array_agg _int4
--> {1,51}
UPDATE tagged SET b = jsonb_set(b, '{k}', '7') WHERE id = 1;
--> UPDATE 1
DELETE FROM tagged WHERE id = 107;
--> DELETE 1
SELECT array_agg(id ORDER BY id) FROM tagged WHERE b @> '{"k": 7}';
--> array_agg _int4
--> {1,7,207}
