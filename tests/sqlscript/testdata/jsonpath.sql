-- The canonical text.
SELECT p::jsonpath FROM unnest(ARRAY[
  '$', 'strict $.a.b', 'lax $."a b"[*].*', '$.**', '$.**{2}', '$.**{1 to last}.a', '$[0, 2 to last - 1]', '$.a + 1 * 2', '($.a + 1) * -$.b',
  '1 - (2 - 3)', '- -1', '-(1 + 2)', '1.50e2', '.5', '1e-3', '"a\tb\u00e9\x41"', '$v', '$"v w".x', '$ ? (@.a > 1 && @.b <> 2 || !(@.c == null))',
  '$ ? (exists(@.a) && (@.b == true) is unknown)', '$.a starts with "x"', '$.a like_regex "^a" flag "si"', '$.size().type()', '$.size', '(1).abs()',
  '($.a == 1).type()', '$.a /* note */ .b', '$.a == 1 && ($.b == 2 || $.c == 3)', '!exists($.a)', '$.last.true.to', '($.a).b', '$ ? (@ starts with $p)'
]) WITH ORDINALITY AS u(p, n) ORDER BY n;
--> p jsonpath
--> $
--> strict $."a"."b"
--> $."a b"[*].*
--> $.**
--> $.**{2}
--> $.**{1 to last}."a"
--> $[0,2 to last - 1]
--> ($."a" + 1 * 2)
--> (($."a" + 1) * -$."b")
--> (1 - (2 - 3))
--> 1
--> (-(1 + 2))
--> 150
--> 0.5
--> 0.001
--> "a\tbéA"
--> $"v"
--> $"v w"."x"
--> $?(@."a" > 1 && @."b" != 2 || !(@."c" == null))
--> $?(exists (@."a") && (@."b" == true) is unknown)
--> ($."a" starts with "x")
--> ($."a" like_regex "^a" flag "is")
--> $.size().type()
--> $."size"
--> (1).abs()
--> ($."a" == 1).type()
--> $."a"."b"
--> ($."a" == 1 && ($."b" == 2 || $."c" == 3))
--> !(exists ($."a"))
--> $."last"."true"."to"
--> $."a"."b"
--> $?(@ starts with $"p")
SELECT ''::jsonpath;
--> ERROR 22P02
SELECT '$.'::jsonpath;
--> ERROR 42601
SELECT '@.a'::jsonpath;
--> ERROR 42601
SELECT 'last'::jsonpath;
--> ERROR 42601
SELECT '$ ? (@.a)'::jsonpath;
--> ERROR 42601
SELECT '$.a == 1 == 2'::jsonpath;
--> ERROR 42601
SELECT '$.a && $.b'::jsonpath;
--> ERROR 42601
SELECT '1a'::jsonpath;
--> ERROR 42601
SELECT '"a'::jsonpath;
--> ERROR 42601
SELECT '$ like_regex "("'::jsonpath;
--> ERROR 2201B
SELECT '$ like_regex "a" flag "z"'::jsonpath;
--> ERROR 42601
SELECT '$.a.datetime()'::jsonpath;
--! ERROR 0A000

CREATE TABLE d AS SELECT '{"a": [1, 2.5, "x", null, [3, 4], {"b": 5}], "o": {"b": -1.5, "c": {"b": true}}, "s": "Hello", "n": "1e1"}'::jsonb AS j;
--> SELECT 1
SELECT p, jsonb_path_query_array(j, p::jsonpath, '{"v": 2, "l": [1, 4]}', true) AS lax,
  jsonb_path_query_array(j, ('strict ' || p)::jsonpath, '{"v": 2, "l": [1, 4]}', true) AS strict
FROM d, unnest(ARRAY[
  '$.a[*]', '$.a.b', '$.a[last]', '$.a[1 to 2, 0]', '$.a[4 to 9]', '$.a[-1]', '$.a[1.9]', '$.a[$v]', '$.s[0]', '$.s[*]', '$.o.*', '$.a.*', '$.zz',
  '$.**.b', '$.o.**', '$.o.**{1}', '$.o.**{last}', '$.a ? (@ > 1)', '$.a[*] ? (@ > $v)', '$.a[*] ? (@ == $l[*])', '$.a[*] ? (@ != null)', '$.a[*] ? ((@ > 1) is unknown)',
  '$.a[*] ? (!(@ == 1))', '$ ? (exists(@.o.c)).s', '$.a[*] ? (exists(@.b))', '$.s ? (@ starts with "He")', '$.s ? (@ like_regex "^h.*O$" flag "i")',
  '$.s ? (@ like_regex "." flag "q")', '$.a[*].type()', '$.a.size()', '$.s.size()', '$.o.b.abs()', '$.o.b.floor()', '$.o.b.ceiling()', '$.n.double()', '$.s.double()',
  '$.a.abs()', '$.o.keyvalue().key', '$.a[0] + $.a[1] * 2', '$.a[0] / 3', '7 % $v', '$.a[0] / 0', '$.a + 1', '-$.a[0 to 1]', '-$.a', '$.a[*] > 2', '$.a > 2', '$.s < "I"',
  '$.o == $.o', '$.zz == 1', '$.a[0] == "1"', '$.o.c.b == true && $.s == 1', '$.o.c.b == true || $.s == 1', '$.a[*] ? (@ / 0 > 1)', '$.a[$.a[0]]', '$.a[$.s]'
]) WITH ORDINALITY AS u(p, n) ORDER BY n;
--> p text | lax jsonb | strict jsonb
--> $.a[*] | [1, 2.5, "x", null, [3, 4], {"b": 5}] | [1, 2.5, "x", null, [3, 4], {"b": 5}]
--> $.a.b | [5] | []
--> $.a[last] | [{"b": 5}] | [{"b": 5}]
--> $.a[1 to 2, 0] | [2.5, "x", 1] | [2.5, "x", 1]
--> $.a[4 to 9] | [[3, 4], {"b": 5}] | []
--> $.a[-1] | [] | []
--> $.a[1.9] | [2.5] | [2.5]
--> $.a[$v] | ["x"] | ["x"]
--> $.s[0] | ["Hello"] | []
--> $.s[*] | ["Hello"] | []
--> $.o.* | [-1.5, {"b": true}] | [-1.5, {"b": true}]
--> $.a.* | [5] | []
--> $.zz | [] | []
--> $.**.b | [5, 5, -1.5, true] | [5, -1.5, true]
--> $.o.** | [{"b": -1.5, "c": {"b": true}}, -1.5, {"b": true}, true] | [{"b": -1.5, "c": {"b": true}}, -1.5, {"b": true}, true]
--> $.o.**{1} | [-1.5, {"b": true}] | [-1.5, {"b": true}]
--> $.o.**{last} | [-1.5, true] | [-1.5, true]
--> $.a ? (@ > 1) | [2.5, [3, 4]] | []
--> $.a[*] ? (@ > $v) | [2.5, 3, 4] | [2.5]
--> $.a[*] ? (@ == $l[*]) | [1, 4] | [1]
--> $.a[*] ? (@ != null) | [1, 2.5, "x", 3, 4, {"b": 5}] | [1, 2.5, "x", [3, 4], {"b": 5}]
--> $.a[*] ? ((@ > 1) is unknown) | ["x", {"b": 5}] | ["x", [3, 4], {"b": 5}]
--> $.a[*] ? (!(@ == 1)) | [2.5, null, 3, 4] | [2.5, null]
--> $ ? (exists(@.o.c)).s | ["Hello"] | ["Hello"]
--> $.a[*] ? (exists(@.b)) | [{"b": 5}] | [{"b": 5}]
--> $.s ? (@ starts with "He") | ["Hello"] | ["Hello"]
--> $.s ? (@ like_regex "^h.*O$" flag "i") | ["Hello"] | ["Hello"]
--> $.s ? (@ like_regex "." flag "q") | [] | []
--> $.a[*].type() | ["number", "number", "string", "null", "array", "object"] | ["number", "number", "string", "null", "array", "object"]
--> $.a.size() | [6] | [6]
--> $.s.size() | [1] | []
--> $.o.b.abs() | [1.5] | [1.5]
--> $.o.b.floor() | [-2] | [-2]
--> $.o.b.ceiling() | [-1] | [-1]
--> $.n.double() | [10] | [10]
--> $.s.double() | [] | []
--> $.a.abs() | [1, 2.5] | []
--> $.o.keyvalue().key | ["b", "c"] | ["b", "c"]
--> $.a[0] + $.a[1] * 2 | [6.0] | [6.0]
--> $.a[0] / 3 | [0.33333333333333333333] | [0.33333333333333333333]
--> 7 % $v | [1] | [1]
--> $.a[0] / 0 | [] | []
--> $.a + 1 | [] | []
--> -$.a[0 to 1] | [-1, -2.5] | [-1, -2.5]
--> -$.a | [-1, -2.5] | []
--> $.a[*] > 2 | [true] | [null]
--> $.a > 2 | [true] | [null]
--> $.s < "I" | [true] | [true]
--> $.o == $.o | [null] | [null]
--> $.zz == 1 | [false] | [null]
--> $.a[0] == "1" | [null] | [null]
--> $.o.c.b == true && $.s == 1 | [null] | [null]
--> $.o.c.b == true || $.s == 1 | [true] | [true]
--> $.a[*] ? (@ / 0 > 1) | [] | []
--> $.a[$.a[0]] | [2.5] | [2.5]
--> $.a[$.s] | [] | []
SELECT j @? '$.s', j @? '$.zz', j @? 'strict $.zz', j @@ '$.s == "Hello"', j @@ '$.s', j @@ '$.s > 1', j @@ '$.o.c.b', j @? '$.s == 1' FROM d;
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | f | \N | t | \N | \N | t | t
SELECT jsonb_path_match(j, '$.s == $value', '{"value": "Hello"}'), jsonb_path_exists(j, '$.a ? (@ > 9)'), jsonb_path_query_first(j, '$.a[*]'), jsonb_path_query_first(j, '$.zz') FROM d;
--> jsonb_path_match bool | jsonb_path_exists bool | jsonb_path_query_first jsonb | jsonb_path_query_first jsonb
--> t | f | 1 | \N
SELECT jsonb_path_query(j, '$.o.*') FROM d;
--> jsonb_path_query jsonb
--> -1.5
--> {"b": true}
SELECT jsonb_path_query('{"a": 1}', '$.keyvalue()');
--> jsonb_path_query jsonb
--> {"id": 0, "key": "a", "value": 1}
SELECT jsonb_path_exists(j, 'strict $.zz', silent => true) FROM d;
--> jsonb_path_exists bool
--> \N
SELECT jsonb_path_query(j, 'strict $.zz') FROM d;
--> ERROR 2203A
SELECT jsonb_path_query(j, 'strict $.a[9]') FROM d;
--> ERROR 22033
SELECT jsonb_path_query(j, 'strict $.s[*]') FROM d;
--> ERROR 22039
SELECT jsonb_path_query(j, 'strict $.s.*') FROM d;
--> ERROR 2203C
SELECT jsonb_path_query(j, '$.a + 1') FROM d;
--> ERROR 22038
SELECT jsonb_path_query(j, '-$.s') FROM d;
--> ERROR 2203B
SELECT jsonb_path_query(j, '$.s.abs()') FROM d;
--> ERROR 22036
SELECT jsonb_path_query(j, '1 / 0') FROM d;
--> ERROR 22012
SELECT jsonb_path_query(j, '$missing', '{}', true) FROM d;
--> ERROR 42704
SELECT jsonb_path_query(j, '$', '1') FROM d;
--> ERROR 22023
SELECT jsonb_path_match(j, '$.s') FROM d;
--> ERROR 22038
