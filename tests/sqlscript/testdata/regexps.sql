-- Words and classes are those of a UTF-8 locale.
SELECT 'un café noir' ~ '\ycafé\y' AS whole, 'un café noir' ~ '\ycaf\y' AS part, 'un café noir' ~ 'caf\Yé' AS inside;
--> whole bool | part bool | inside bool
--> t | f | t
SELECT 'été' ~ '\mété\M' AS ends, 'été' ~ '\Mété' AS end_first, 'été' ~ 'été\m' AS start_last, 'été' ~ '[[:<:]]t' AS inside, 'été' ~ 'é[[:>:]]' AS last;
--> ends bool | end_first bool | start_last bool | inside bool | last bool
--> t | f | f | f | t
SELECT regexp_replace('où êtes-vous', '\m', '<', 'g'), regexp_replace('où êtes-vous', '\M', '>', 'g'), regexp_replace('où êtes', '\Y', '.', 'g');
--> regexp_replace text | regexp_replace text | regexp_replace text
--> <où <êtes-<vous | où> êtes>-vous> | o.ù ê.t.e.s
SELECT regexp_match('le café noir', '\m(c)(\w+)\M (\m\w)'), substring('déjà vu' FROM '\y\w+\y'), regexp_like('ÉTÉ', '\yété\y', 'i');
--> regexp_match _text | substring text | regexp_like bool
--> {c,afé,n} | déjà | t
SELECT regexp_matches('привет, мир', '\m(\w)(\w*)\M', 'g');
--> regexp_matches _text
--> {п,ривет}
--> {м,ир}
SELECT regexp_split_to_array('à la 東京', '\y'), regexp_split_to_array(E'a\u3000b\u00a0c', '\s') = ARRAY['a', E'b\u00a0c'] AS spaces;
--> regexp_split_to_array _text | spaces bool
--> {à," ",la," ",東京} | t
SELECT regexp_count('é è ê', '\m'), regexp_instr('éa a', '\ma', 2), regexp_substr('ça va', '\w\M', 1, 2);
--> regexp_count int4 | regexp_instr int4 | regexp_substr text
--> 3 | 4 | a
SELECT 'un café' SIMILAR TO '%\mcafé\M' AS similar, 'हिंदी' ~ '^\w+$' AS marks, 'é' ~ '[\W]' AS not_word, '中' ~* '[[:lower:]]' AS any_case;
--> similar bool | marks bool | not_word bool | any_case bool
--> t | t | f | t
SELECT jsonb_path_query_array('["un café", "cafés", "décafé"]', '$[*] ? (@ like_regex "\\mcafé\\M")');
--> jsonb_path_query_array jsonb
--> ["un café"]
SELECT class, string_agg(code::text, ' ' ORDER BY code) AS members
FROM unnest('{alpha,digit,alnum,word,upper,lower,space,blank,punct,graph,print,cntrl,xdigit,ascii}'::text[]) class,
  unnest('{9,32,49,65,95,97,133,160,170,171,173,178,201,223,453,769,1635,2366,8195,8232,8364,8544,9398,20013,57344,128512}'::int[]) code
WHERE chr(code) ~ ('[[:' || class || ':]]') GROUP BY class ORDER BY class;
--> class text | members text
--> alnum | 49 65 97 170 201 223 453 1635 2366 8544 9398 20013
--> alpha | 65 97 170 201 223 453 1635 2366 8544 9398 20013
--> ascii | 9 32 49 65 95 97
--> blank | 9 32
--> cntrl | 9 133
--> digit | 49
--> graph | 49 65 95 97 160 170 171 173 178 201 223 453 769 1635 2366 8364 8544 9398 20013 57344 128512
--> lower | 97 170 223 453
--> print | 32 49 65 95 97 160 170 171 173 178 201 223 453 769 1635 2366 8195 8364 8544 9398 20013 57344 128512
--> punct | 95 160 171 173 178 769 8364 57344 128512
--> space | 9 32 8195 8232
--> upper | 65 201 453 8544 9398
--> word | 49 65 95 97 170 201 223 453 1635 2366 8544 9398 20013
--> xdigit | 49 65 97
-- Brackets and bounds.
SELECT '-' ~ '[a-]' AS last, '.' ~ '[--a]' AS first, ']' ~ '[]a]' AS bracket, 'aa' ~ '^a{02}$' AS zeros, 'a{,}' ~ '^a{,}$' AS braces;
--> last bool | first bool | bracket bool | zeros bool | braces bool
--> t | t | t | t | t
SELECT 'a' ~ '[[:vowel:]]';
--> ERROR 2201B
SELECT 'a' ~ '[a-\d]';
--> ERROR 2201B
