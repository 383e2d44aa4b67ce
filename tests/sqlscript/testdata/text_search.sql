SET default_text_search_config = english;
--> SET
SHOW default_text_search_config;
--> default_text_search_config text
--> pg_catalog.english
--> SHOW

-- The text formats.
SELECT 'b a  c a'::tsvector, $$'it''s' 'a b':3,1A,1,2c back\\slash :x:99999$$::tsvector, ''::tsvector;
--> tsvector tsvector | tsvector tsvector | tsvector tsvector
--> 'a' 'b' 'c' | ':x':16383 'a b':1A,2C,3 'back\\slash' 'it''s' | ''
SELECT 'a:0'::tsvector;
--> ERROR 42601
SELECT 'a:1AB'::tsvector;
--> ERROR 42601
SELECT $$'a$$::tsvector;
--> ERROR 42601
SELECT 'a & (b | !c) <-> d:*ab <3> (e <-> f)'::tsquery, '!!a | b & c'::tsquery, '!(a & b)'::tsquery, ' '::tsquery;
--> tsquery tsquery | tsquery tsquery | tsquery tsquery | tsquery tsquery
--> 'a' & ( 'b' \| !'c' ) <-> 'd':*AB <3> ( 'e' <-> 'f' ) | !!'a' \| 'b' & 'c' | !( 'a' & 'b' ) | ''
SELECT 'a b'::tsquery;
--> ERROR 42601
SELECT 'a &'::tsquery;
--> ERROR 42601
SELECT '(a'::tsquery;
--> ERROR 42601
SELECT 'a <16385> b'::tsquery;
--> ERROR 22023
SELECT ARRAY['a:1 b'::tsvector, NULL], ARRAY['a & b'::tsquery], 'english'::regconfig, 'pg_catalog.SIMPLE'::regconfig::oid;
--> array _tsvector | array _tsquery | regconfig regconfig | oid oid
--> {"'a':1 'b'",NULL} | {"'a' & 'b'"} | english | 3748
SELECT 'klingon'::regconfig;
--> ERROR 42704
SELECT 'greek'::regconfig;
--! ERROR 0A000
SELECT v FROM unnest('{b,a,a:1,a:2,a:1A,ab,"a b",""}'::tsvector[]) v ORDER BY v;
--> v tsvector
--> ''
--> 'a'
--> 'b'
--> 'ab'
--> 'a':2
--> 'a':1A
--> 'a':1
--> 'a' 'b'
SELECT q FROM unnest('{b,a,c,ab,a&b,a|b,b&a,!a,a<->b,a<2>b}'::tsquery[]) q ORDER BY q;
--> q tsquery
--> 'a'
--> 'c'
--> 'b'
--> 'ab'
--> !'a'
--> 'a' <2> 'b'
--> 'a' <-> 'b'
--> 'a' \| 'b'
--> 'b' & 'a'
--> 'a' & 'b'

-- Tokens and lexemes.
SELECT to_tsvector('The Fat-Rats ate 3.5e2 kg at https://example.com:80/a?b=1, <b>v1.2.3</b> &amp; me@example.org /usr/bin -7 naïve');
--> to_tsvector tsvector
--> '-7':15 '/a?b=1,':11 '/usr/bin':14 '3.5e2':6 'ate':5 'example.com:80':10 'example.com:80/a?b=1,':9 'fat':3 'fat-rat':2 'kg':7 'me@example.org':13 'naïv':16 'rat':4 'v1.2.3':12
SELECT to_tsvector('simple', 'The Rats'), to_tsvector(''), to_tsvector('the of, !'), to_tsvector(NULL::text);
--> to_tsvector tsvector | to_tsvector tsvector | to_tsvector tsvector | to_tsvector tsvector
--> 'rats':2 'the':1 | '' | '' | \N
SELECT to_tsvector('french', 'Les chevaux mangeaient'), to_tsvector('german', 'Die Häuser'), to_tsvector('russian', 'Кошки и running создаётся');
--> to_tsvector tsvector | to_tsvector tsvector | to_tsvector tsvector
--> 'cheval':2 'le':1 'mang':3 | 'haus':2 | 'run':3 'кошк':1 'созда':4
SELECT to_tsvector('spanish', 'Los gatos corrían'), to_tsvector('turkish', 'kitaplar ve evler'), to_tsvector('arabic', 'الكتاب');
--> to_tsvector tsvector | to_tsvector tsvector | to_tsvector tsvector
--> 'corr':3 'gat':2 | 'ev':3 'kitap':1 | 'كتاب':1
SELECT * FROM ts_debug('english', 'The up-to-date x.org/a') WITH ORDINALITY ORDER BY ordinality;
--> alias text | description text | token text | dictionaries _regdictionary | dictionary regdictionary | lexemes _text | ordinality int8
--> asciiword | Word, all ASCII | The | {english_stem} | english_stem | {} | 1
--> blank | Space symbols | ' ' | {} | \N | \N | 2
--> asciihword | Hyphenated word, all ASCII | up-to-date | {english_stem} | english_stem | {up-to-d} | 3
--> hword_asciipart | Hyphenated word part, all ASCII | up | {english_stem} | english_stem | {} | 4
--> blank | Space symbols | - | {} | \N | \N | 5
--> hword_asciipart | Hyphenated word part, all ASCII | to | {english_stem} | english_stem | {} | 6
--> blank | Space symbols | - | {} | \N | \N | 7
--> hword_asciipart | Hyphenated word part, all ASCII | date | {english_stem} | english_stem | {date} | 8
--> blank | Space symbols | ' ' | {} | \N | \N | 9
--> url | URL | x.org/a | {simple} | simple | {x.org/a} | 10
--> host | Host | x.org | {simple} | simple | {x.org} | 11
--> url_path | URL path | /a | {simple} | simple | {/a} | 12
SELECT * FROM ts_parse('default', 'a1 -2') ORDER BY 1;
--> tokid int4 | token text
--> 3 | a1
--> 12 | ' '
--> 21 | -2
SELECT count(*), max(alias) FROM ts_token_type('default');
--> count int8 | max text
--> 23 | word
SELECT * FROM ts_parse('other', 'a');
--> ERROR 42704
SELECT ts_lexize('english_stem', 'Stars'), ts_lexize('english_stem', 'a'), ts_lexize('simple', 'A');
--> ts_lexize _text | ts_lexize _text | ts_lexize _text
--> {star} | {} | {a}
SELECT to_tsvector(j), to_tsvector(j::jsonb), json_to_tsvector(j, '"all"'), jsonb_to_tsvector('simple', j::jsonb, '["key", "numeric"]')
FROM (SELECT '{"zoo": "fat rats", "b": [1.5, true, null, "the", {"c": "ate it"}]}'::json) s(j);
--> to_tsvector tsvector | to_tsvector tsvector | json_to_tsvector tsvector | jsonb_to_tsvector tsvector
--> 'ate':5 'fat':1 'rat':2 | 'ate':2 'fat':5 'rat':6 | '1.5':8 'ate':15 'b':6 'c':13 'fat':3 'rat':4 'true':10 'zoo':1 | '1.5':3 'b':1 'c':5 'zoo':7
SELECT jsonb_to_tsvector('{}', '["words"]');
--> ERROR 22023

-- The four parsers.
SELECT to_tsquery('The & Fat:AB & (rats | cats:*)'), to_tsquery('fat <-> the <-> (a <2> rats)'), to_tsquery($$'big old dogs' & !well-known$$);
--> to_tsquery tsquery | to_tsquery tsquery | to_tsquery tsquery
--> 'fat':AB & ( 'rat' \| 'cat':* ) | 'fat' <4> 'rat' | 'big' <-> 'old' <-> 'dog' & !( 'well-known' <-> 'well' <-> 'known' )
SELECT plainto_tsquery('The Fat & Rats:C'), phraseto_tsquery('The cats of the rats'), plainto_tsquery('the'), plainto_tsquery('');
--> plainto_tsquery tsquery | phraseto_tsquery tsquery | plainto_tsquery tsquery | plainto_tsquery tsquery
--> 'fat' & 'rat' & 'c' | 'cat' <3> 'rat' | '' | ''
SELECT q, websearch_to_tsquery(q)
FROM unnest(ARRAY['"sad cat" or "fat rat"', 'signal -"segmentation fault"', '""" )( dummy \\ query <->', 'or cat or', 'a:b --c -', '']) q;
--> q text | websearch_to_tsquery tsquery
--> """ )( dummy \\ query <-> | 'dummi' <-> 'queri'
--> "sad cat" or "fat rat" | 'sad' <-> 'cat' \| 'fat' <-> 'rat'
--> '' | ''
--> a:b --c - | 'b' & !!'c'
--> or cat or | 'cat'
--> signal -"segmentation fault" | 'signal' & !( 'segment' <-> 'fault' )
SELECT to_tsquery(replace(text(plainto_tsquery('fat rats')), '&', '|'));
--> to_tsquery tsquery
--> 'fat' \| 'rat'
SELECT to_tsquery('fat rats');
--> ERROR 42601
SET default_text_search_config = 'simple';
--> SET
SELECT get_current_ts_config(), to_tsvector('The Rats'), 'The Rats' @@ 'the';
--> get_current_ts_config regconfig | to_tsvector tsvector | ?column? bool
--> simple | 'rats':2 'the':1 | t
SET default_text_search_config = 'klingon';
--> ERROR 22023
SET default_text_search_config = english;
--> SET

-- Matching and ranking.
SELECT q, v @@ q, q @@ strip(v), ts_rank(v, q), ts_rank(strip(v), q), ts_rank_cd(v, q), ts_rank_cd('{0.3,-1,0.5,0.9}', v, q, 5)
FROM (SELECT 'a:1,5A ab:2B b:3,9 c:4C d:6'::tsvector) s(v), unnest(ARRAY[
  'a', 'z', '!z', 'a & b', 'a | z', 'a & !b', 'a:*', 'a:B', 'a:*B', 'a <-> ab', 'a <2> b', 'b <-> a', 'a:* <-> b', 'a <-> !ab', '!a <-> b',
  '!a <-> !b', '(a | b) <-> c', '(a & ab) <-> b', 'a <-> (ab <-> b)', '(a <-> ab | c) <-> b', 'a <0> a:*', 'a & a', '']::tsquery[]) q;
--> q tsquery | ?column? bool | ?column? bool | ts_rank float4 | ts_rank float4 | ts_rank_cd float4 | ts_rank_cd float4
--> !'a' <-> !'b' | t | f | 0.59420985 | 1e-16 | 1.3 | 0.2705053
--> !'a' <-> 'b' | t | f | 0.59420985 | 1e-16 | 0.2 | 0.024044918
--> !'z' | t | t | 0 | 0 | 0 | 0
--> '' | f | f | 0 | 0 | 0 | 0
--> 'a' & !'b' | f | f | 0.59420985 | 1e-16 | 0.1 | 0.14426951
--> 'a' & 'a' | t | t | 0.6687198 | 0.06079271 | 1.1 | 0.07213475
--> 'a' & 'b' | t | t | 0.59420985 | 1e-16 | 0.18636364 | 0.06512165
--> 'a' <-> !'ab' | t | f | 0.6919101 | 1e-16 | 1.1 | 0.07213475
--> 'a' <-> 'ab' | t | f | 0.6919101 | 1e-16 | 0.16 | 0.18033688
--> 'a' <-> ( 'ab' <-> 'b' ) | t | f | 0.91502595 | 3.330669e-16 | 0.13333334 | 0.16646482
--> 'a' <0> 'a':* | t | f | 0.9118907 | 0.12158542 | 1.1 | 0.07213475
--> 'a' <2> 'b' | t | f | 0.59420985 | 1e-16 | 0.05 | 0.072134756
--> 'a' \| 'z' | t | t | 0.3343599 | 0.030396355 | 1.1 | 0.07213475
--> 'a' | t | t | 0.6687198 | 0.06079271 | 1.1 | 0.07213475
--> 'a':* <-> 'b' | t | f | 0.32031578 | 1e-16 | 0.16 | 0.18033688
--> 'a':* | t | t | 0.9118907 | 0.12158542 | 1.5 | 0.3633454
--> 'a':*B | t | t | 0.9118907 | 0.12158542 | 0.4 | 0.24044918
--> 'a':B | f | t | 0.6687198 | 0.06079271 | 0 | 0
--> 'b' <-> 'a' | f | f | 0.59420985 | 1e-16 | 0 | 0
--> 'z' | f | f | 0 | 0 | 0 | 0
--> ( 'a' & 'ab' ) <-> 'b' | f | f | 0.91502595 | 3.330669e-16 | 0 | 0
--> ( 'a' <-> 'ab' \| 'c' ) <-> 'b' | t | f | 0.9779672 | 6.661338e-16 | 0.13333334 | 0.16646482
--> ( 'a' \| 'b' ) <-> 'c' | t | f | 0.8541486 | 3.330669e-16 | 0.13333334 | 0.1154156
SELECT n, ts_rank(v, 'a & b', n), ts_rank_cd(v, 'a & b', n) FROM (SELECT 'a:1,7,20 b:3,9 c:4'::tsvector) s(v), unnest('{1,2,4,8,16,32,63}'::int[]) n;
--> n int4 | ts_rank float4 | ts_rank_cd float4
--> 1 | 0.11944146 | 0.068909094
--> 16 | 0.16765729 | 0.06704546
--> 2 | 0.055885762 | 0.022348486
--> 32 | 0.25111282 | 0.118236475
--> 4 | 0.33531457 | 0.027505828
--> 63 | 0.0033068466 | 0.00039249033
--> 8 | 0.111771524 | 0.04469697
SELECT ts_rank('{0.1,0.2}', 'a'::tsvector, 'a'::tsquery);
--> ERROR 2202E
SELECT ts_rank('{0.1,0.2,0.3,2}', 'a'::tsvector, 'a'::tsquery);
--> ERROR 22023
SELECT ts_rank('{0.1,0.2,0.3,NULL}', 'a'::tsvector, 'a'::tsquery);
--> ERROR 22004
SELECT 'fat rats'::text @@ 'rat'::tsquery, 'fat rats'::varchar @@ 'Rats', 'a'::tsvector @@@ 'a', NULL::tsvector @@ 'a';
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | t | t | \N

-- The small functions.
SELECT length(v), strip(v), setweight(v, 'b'), setweight(v, 'A', '{b,NULL}'), ts_delete(v, 'a'), ts_delete(v, '{a,c}'::text[]), ts_filter(v, '{a,c}'),
  tsvector_to_array(v), v || 'a:2 d:1B c:3'
FROM (SELECT 'a:1,3A b:2 c'::tsvector) s(v);
--> length int4 | strip tsvector | setweight tsvector | setweight tsvector | ts_delete tsvector | ts_delete tsvector | ts_filter tsvector | tsvector_to_array _text | ?column? tsvector
--> 3 | 'a' 'b' 'c' | 'a':1B,3B 'b':2B 'c' | 'a':1,3A 'b':2A 'c' | 'b':2 'c' | 'b':2 | 'a':3A | {a,b,c} | 'a':1,3A,5 'b':2 'c':6 'd':4B
SELECT * FROM unnest('a:1,3A c'::tsvector);
--> lexeme text | positions _int2 | weights _text
--> a | {1,3} | {D,A}
--> c | \N | \N
SELECT array_to_tsvector('{b,a,b}');
--> array_to_tsvector tsvector
--> 'a' 'b'
SELECT array_to_tsvector('{b,""}');
--> ERROR 2200F
SELECT array_to_tsvector('{b,NULL}');
--> ERROR 22004
SELECT setweight('a:1', 'x');
--! ERROR 22023
SELECT a && b, a || b, !!a, a <-> b, tsquery_phrase(a, b, 4), a && '', numnode(a), a @> b, b <@ a, querytree(a), querytree(!!b)
FROM (SELECT 'x & !y'::tsquery, 'x'::tsquery) s(a, b);
--> ?column? tsquery | ?column? tsquery | ?column? tsquery | ?column? tsquery | tsquery_phrase tsquery | ?column? tsquery | numnode int4 | ?column? bool | ?column? bool | querytree text | querytree text
--> 'x' & !'y' & 'x' | 'x' & !'y' \| 'x' | !( 'x' & !'y' ) | ( 'x' & !'y' ) <-> 'x' | ( 'x' & !'y' ) <4> 'x' | 'x' & !'y' | 4 | t | t | 'x' | T
SELECT tsquery_phrase('a', 'b', -1);
--> ERROR 22023
SELECT ts_rewrite('a & b & c & d', 'c & a', 'x | y'), ts_rewrite('a | !b', 'b', ''), ts_rewrite('a <-> b', 'a', 'a & c');
--> ts_rewrite tsquery | ts_rewrite tsquery | ts_rewrite tsquery
--> 'b' & 'd' & ( 'y' \| 'x' ) | 'a' | ( 'a' & 'c' ) <-> 'b'
SELECT ts_rewrite('a & b', $$SELECT t::tsquery, s::tsquery FROM (VALUES ('a', 'c'), ('c', 'd | e')) v(t, s)$$);
--> ts_rewrite tsquery
--> 'b' & ( 'e' \| 'd' )
SELECT * FROM ts_stat($$SELECT 'a:1,2A b:3'::tsvector UNION ALL SELECT 'a c' UNION ALL SELECT NULL$$);
--> word text | ndoc int4 | nentry int4
--> a | 2 | 3
--> b | 1 | 1
--> c | 1 | 1
SELECT * FROM ts_stat($$SELECT 'a:1,2A b:3'::tsvector$$, 'ab');
--> word text | ndoc int4 | nentry int4
--> a | 1 | 1
SELECT * FROM ts_stat('SELECT 1');
--> ERROR 22023

-- Headlines.
SELECT options, ts_headline('The most common type of <i>search</i> is to find all well-known documents containing given query terms and return them '
  || 'in order of their similarity to the query.', to_tsquery('query & similarity | search'), options)
FROM unnest(ARRAY['', 'MaxWords=5, MinWords=2', 'MaxFragments=2, MaxWords=4, MinWords=1, FragmentDelimiter=" // "', 'HighlightAll=true',
  $$StartSel = '<em class=''x''>' StopSel="</em>"$$]) options;
--> options text | ts_headline text
--> '' | containing given <b>query</b> terms and return them in order of their <b>similarity</b> to the <b>query</b>.
--> HighlightAll=true | The most common type of <i><b>search</b></i> is to find all well-known documents containing given <b>query</b> terms and return them in order of their <b>similarity</b> to the <b>query</b>.
--> MaxFragments=2, MaxWords=4, MinWords=1, FragmentDelimiter=" // " | <b>search</b>  is to find // <b>similarity</b> to the <b>query</b>
--> MaxWords=5, MinWords=2 | <b>similarity</b> to the <b>query</b>
--> StartSel = '<em class=''x''>' StopSel="</em>" | containing given <em class='x'>query</em> terms and return them in order of their <em class='x'>similarity</em> to the <em class='x'>query</em>.
SELECT ts_headline('one two three four', 'z', 'MinWords=2, MaxWords=3'), ts_headline('', 'a'::tsquery), ts_headline('a b', ''::tsquery);
--> ERROR 42725
SELECT ts_headline('{"a": "fat rats", "b": [1, "rat"]}'::json, 'rat'), ts_headline('simple', '{"a": "fat rats"}'::jsonb, 'fat', 'StartSel=[');
--> ts_headline json | ts_headline jsonb
--> {"a":"fat <b>rats</b>","b":[1,"<b>rat</b>"]} | {"a": "[fat</b> rats"}
SELECT ts_headline('a', 'a'::tsquery, 'MinWords=50');
--> ERROR 22023
SELECT ts_headline('a', 'a'::tsquery, 'Colour=red');
--> ERROR 22023
SELECT ts_headline('a', 'a'::tsquery, 'MaxWords');
--> ERROR 42601

-- Extremes.
SELECT to_tsvector('a1 ' || repeat('x', 1000000) || ' b1'), plainto_tsquery(repeat('x', 1000000)), length(to_tsvector(repeat('x', 2046)));
--> to_tsvector tsvector | plainto_tsquery tsquery | length int4
--> 'a1':1 'b1':2 | '' | 1
SELECT repeat('x', 1000000)::tsvector;
--> ERROR 54000
SELECT repeat('x', 1000000)::tsquery;
--> ERROR 54000
SELECT cardinality(positions), positions[255] FROM unnest(to_tsvector(repeat('cat ', 20000) || 'dog'));
--> cardinality int4 | positions int2
--> 1 | \N
--> 255 | 255
SELECT to_tsvector(string_agg(md5(i::text), ' ')) FROM generate_series(1, 40000) i;
--> ERROR 54000
SELECT numnode(q), 'w7:1 w9999:2'::tsvector @@ q, ts_rank('w7:1', q), ts_rank_cd('w7:1', q), length(q::text)
FROM (SELECT to_tsquery(string_agg('w' || i, ' | ')) FROM generate_series(1, 10000) i) s(q);
--> numnode int4 | ?column? bool | ts_rank float4 | ts_rank_cd float4 | length int4
--> 19999 | t | 6.079271e-06 | 0.1 | 98891
SELECT (repeat('(', 1000) || 'a' || repeat(')', 1000))::tsquery;
--> tsquery tsquery
--> 'a'
SELECT (repeat('(', 1000000) || 'a' || repeat(')', 1000000))::tsquery;
--> ERROR 54001
SELECT (repeat('!', 1000000) || 'a')::tsquery;
--! ERROR 54001
SELECT plainto_tsquery(repeat('cat ', 1000000));
--! ERROR 54001

-- Indexes, which must find what a scan finds.
CREATE TABLE docs (id int PRIMARY KEY, title text, body text,
  words tsvector GENERATED ALWAYS AS (setweight(to_tsvector('english', title), 'A') || to_tsvector('english', coalesce(body, ''))) STORED);
--> CREATE TABLE
CREATE INDEX docs_words ON docs USING gin (words);
--> CREATE INDEX
INSERT INTO docs SELECT i, 'title' || i % 7, 'red' || i % 2 || ' green' || i % 3 || ' blue' || i % 50 || ' title' || i % 5 FROM generate_series(1, 300) i;
--> INSERT 0 300
INSERT INTO docs VALUES (301, NULL, NULL), (302, '', ''), (303, repeat('z', 200) || '1', repeat('z', 200) || '2');
--> INSERT 0 3
CREATE INDEX docs_body ON docs USING gin (to_tsvector('simple', body));
--> CREATE INDEX
UPDATE docs SET body = 'changed' WHERE id % 10 = 0;
--> UPDATE 30
DELETE FROM docs WHERE id % 11 = 0;
--> DELETE 27
SET enable_seqscan = off;
--> SET
SELECT q, (SELECT (count(*), sum(id)) FROM docs WHERE words @@ q), (SELECT count(*) FROM docs WHERE q @@ to_tsvector('simple', body))
FROM unnest(ARRAY['red0', 'red1 & green2 & blue7', 'blue1:*', 'blue1:* & red0', 'title1:A', '!red0', 'red0 & !green0', 'blue3 | !red1', 'chang',
  'red0 <-> green1', 'green1 <-> red0', '(blue1 | blue2) & (green0 | title3)', 'blue7 | red0 & green0', 'none', 'none | blue9', '!!blue9', 'zzz:*', '']::tsquery[]) q;
--> q tsquery | row record | count int8
--> !!'blue9' | (5,595) | 5
--> !'red0' | (166,25269) | 166
--> '' | (0,) | 0
--> 'blue1':* & 'red0' | (22,3030) | 22
--> 'blue1':* | (56,7810) | 56
--> 'blue3' \| !'red1' | (144,21768) | 144
--> 'blue7' \| 'red0' & 'green0' | (42,6132) | 42
--> 'chang' | (28,4320) | 0
--> 'green1' <-> 'red0' | (0,) | 0
--> 'none' \| 'blue9' | (5,595) | 5
--> 'none' | (0,) | 0
--> 'red0' & !'green0' | (73,10988) | 73
--> 'red0' <-> 'green1' | (36,5550) | 36
--> 'red0' | (109,16328) | 109
--> 'red1' & 'green2' & 'blue7' | (2,364) | 2
--> 'title1':A | (39,5814) | 0
--> 'zzz':* | (1,303) | 1
--> ( 'blue1' \| 'blue2' ) & ( 'green0' \| 'title3' ) | (6,759) | 4
SELECT id FROM docs WHERE words @@ to_tsquery(repeat('z', 200) || '2');
--> id int4
--> 303
SELECT id FROM docs WHERE words @@ to_tsquery(repeat('z', 200) || '3');
--> id int4
SELECT count(*) FROM docs WHERE words @@ (SELECT to_tsquery(string_agg('blue' || i, ' | ')) FROM generate_series(40, 10000) i);
--> count int8
--> 48
SELECT id, ts_rank_cd(words, q) AS rank FROM docs, websearch_to_tsquery('title3 blue3 or blue4') q WHERE words @@ q ORDER BY rank DESC, id LIMIT 4;
--> id int4 | rank float4
--> 3 | 0.16060606
--> 4 | 0.1
--> 53 | 0.1
--> 54 | 0.1
SELECT indexdef FROM pg_indexes WHERE tablename = 'docs';
--> indexdef text
--> CREATE INDEX docs_body ON public.docs USING gin (to_tsvector('simple'::regconfig, body))
--> CREATE INDEX docs_words ON public.docs USING gin (words)
--> CREATE UNIQUE INDEX docs_pkey ON public.docs USING btree (id)
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'docs'::regclass;
--> pg_get_expr text
--> (setweight(to_tsvector('english'::regconfig, title), 'A'::"char") || to_tsvector('english'::regconfig, COALESCE(body, ''::text)))
CREATE INDEX ON docs USING gin (to_tsvector(body));
--> ERROR 42P17
CREATE INDEX ON docs USING gin (body);
--> ERROR 42704
CREATE TABLE mixed (language regconfig DEFAULT 'german', body text, saved tsquery, words tsvector UNIQUE);
--> CREATE TABLE
CREATE INDEX ON mixed USING gin (to_tsvector(language, body));
--> CREATE INDEX
INSERT INTO mixed VALUES (DEFAULT, 'Häuser', 'a & b', 'a:1'), ('english', 'houses', 'c', 'a:2');
--> INSERT 0 2
INSERT INTO mixed (words) VALUES ('a:1');
--> ERROR 23505
SELECT * FROM mixed WHERE to_tsvector(language, body) @@ 'haus';
--> language regconfig | body text | saved tsquery | words tsvector
--> german | Häuser | 'a' & 'b' | 'a':1

-- The catalogs.
SELECT cfgname, cfgparser, obj_description(oid, 'pg_ts_config'), pg_ts_config_is_visible(oid) FROM pg_ts_config WHERE cfgname IN ('simple', 'dutch');
--> cfgname name | cfgparser oid | obj_description text | pg_ts_config_is_visible bool
--> dutch | 3722 | configuration for dutch language | t
--> simple | 3722 | simple configuration | t
SELECT maptokentype, mapdict::regdictionary FROM pg_ts_config_map WHERE mapcfg = 'russian'::regconfig AND maptokentype < 5;
--> maptokentype int4 | mapdict regdictionary
--> 1 | english_stem
--> 2 | russian_stem
--> 3 | simple
--> 4 | simple
SELECT dictinitoption, tmplname FROM pg_ts_dict JOIN pg_ts_template t ON t.oid = dicttemplate WHERE dictname IN ('simple', 'irish_stem', 'english_stem');
--> dictinitoption text | tmplname name
--> \N | simple
--> language = 'english', stopwords = 'english' | snowball
--> language = 'irish' | snowball
CREATE TEXT SEARCH CONFIGURATION mine (COPY = english);
--! ERROR 0A000
