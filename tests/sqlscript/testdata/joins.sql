CREATE TABLE authors (id int PRIMARY KEY, name text, mentor int);
--> CREATE TABLE
CREATE TABLE books (id bigint PRIMARY KEY, author int, title varchar(20), price numeric(6,2));
--> CREATE TABLE
CREATE INDEX ON books (author);
--> CREATE INDEX
INSERT INTO authors VALUES (1, 'ann', NULL), (2, 'bo', 1), (3, 'cy', 1), (4, 'di', 3);
--> INSERT 0 4
INSERT INTO books VALUES (1, 1, 'one', 10), (2, 1, 'two', 2), (3, 3, 'three', NULL), (4, NULL, 'four', 4), (5, 9, 'five', 1);
--> INSERT 0 5

SELECT name, title FROM authors a JOIN books b ON b.author = a.id;
--> name text | title character varying(20)
--> ann | one
--> ann | two
--> cy | three
SELECT name, title FROM authors a, books b WHERE a.id = b.price;
--> name text | title character varying(20)
--> ann | five
--> bo | two
--> di | four
SELECT name, title FROM authors a LEFT JOIN books b ON b.author = a.id AND price > 5;
--> name text | title character varying(20)
--> ann | one
--> bo | \N
--> cy | \N
--> di | \N
SELECT name, title FROM authors a LEFT JOIN books b ON b.author = a.id WHERE price > 5;
--> name text | title character varying(20)
--> ann | one
SELECT name FROM authors a LEFT JOIN books b ON b.author = a.id WHERE b.id IS NULL;
--> name text
--> bo
--> di
SELECT name, title FROM authors a LEFT JOIN books b ON a.id = 3 AND b.id < 3;
--> name text | title character varying(20)
--> ann | \N
--> bo | \N
--> cy | one
--> cy | two
--> di | \N
SELECT name, title FROM authors a RIGHT JOIN books b ON b.author = a.id;
--> name text | title character varying(20)
--> \N | five
--> \N | four
--> ann | one
--> ann | two
--> cy | three
SELECT name, title FROM authors a FULL JOIN books b ON b.author = a.id AND title <> 'two';
--> name text | title character varying(20)
--> \N | five
--> \N | four
--> \N | two
--> ann | one
--> bo | \N
--> cy | three
--> di | \N
SELECT * FROM authors JOIN books USING (id);
--> id int8 | name text | mentor int4 | author int4 | title character varying(20) | price numeric(6,2)
--> 1 | ann | \N | 1 | one | 10.00
--> 2 | bo | 1 | 1 | two | 2.00
--> 3 | cy | 1 | 3 | three | \N
--> 4 | di | 3 | \N | four | 4.00
SELECT id, a.id, b.id FROM authors a FULL JOIN (SELECT id + 3 AS id FROM books) b USING (id);
--> id int8 | id int4 | id int8
--> 1 | 1 | \N
--> 2 | 2 | \N
--> 3 | 3 | \N
--> 4 | 4 | 4
--> 5 | \N | 5
--> 6 | \N | 6
--> 7 | \N | 7
--> 8 | \N | 8
SELECT * FROM authors NATURAL JOIN (VALUES (1, 'x'), (3, 'y')) v(mentor, mark);
--> mentor int4 | id int4 | name text | mark text
--> 1 | 2 | bo | x
--> 1 | 3 | cy | x
--> 3 | 4 | di | y
SELECT j.* FROM (authors a CROSS JOIN (VALUES (true)) v(flag)) j WHERE j.id = 1;
--> id int4 | name text | mentor int4 | flag bool
--> 1 | ann | \N | t
SELECT a.name, m.name, b.title FROM authors a LEFT JOIN (authors m JOIN books b ON b.author = m.id) ON m.id = a.mentor;
--> name text | name text | title character varying(20)
--> ann | \N | \N
--> bo | ann | one
--> bo | ann | two
--> cy | ann | one
--> cy | ann | two
--> di | cy | three
SELECT name, constant, filled FROM authors a LEFT JOIN (SELECT author, 1 AS constant, coalesce(price, 0) AS filled FROM books) b ON b.author = a.id;
--> name text | constant int4 | filled numeric
--> ann | 1 | 10.00
--> ann | 1 | 2.00
--> bo | \N | \N
--> cy | 1 | 0
--> di | \N | \N
SELECT a.id, b::text FROM authors a LEFT JOIN books b ON b.id = a.id + 3;
--> id int4 | b text
--> 1 | (4,,four,4.00)
--> 2 | (5,9,five,1.00)
--> 3 | \N
--> 4 | \N
SELECT count(*) FROM authors a JOIN authors b ON a.mentor IS NOT DISTINCT FROM b.mentor;
--> count int8
--> 6
SELECT a.id, json_agg(b), count(b.*) FROM authors a LEFT JOIN (SELECT author FROM books WHERE id > 1) b ON b.author = a.id GROUP BY a.id;
--> id int4 | json_agg json | count int8
--> 1 | [{"author":1}] | 1
--> 2 | [null] | 0
--> 3 | [{"author":3}] | 1
--> 4 | [null] | 0
SELECT l::text, r::text FROM (VALUES (1), (NULL)) l(n) FULL JOIN (VALUES (1), (2)) r(n) USING (n);
--> l text | r text
--> () | \N
--> (1) | (1)
--> \N | (2)
SELECT * FROM (VALUES (1)) a(x) JOIN (VALUES (1.0)) b(x) USING (x);
--> x numeric
--> 1.0

-- Lateral joins and functions in FROM.
SELECT name, cheapest.* FROM authors a LEFT JOIN LATERAL (SELECT title FROM books WHERE author = a.id ORDER BY price LIMIT 1) cheapest ON true;
--> name text | title character varying(20)
--> ann | two
--> bo | \N
--> cy | three
--> di | \N
SELECT name, n FROM authors, generate_series(3, id) n;
--> name text | n int4
--> cy | 3
--> di | 3
--> di | 4
SELECT * FROM unnest(ARRAY['a', 'b'], ARRAY[1]) WITH ORDINALITY;
--> unnest text | unnest int4 | ordinality int8
--> a | 1 | 1
--> b | \N | 2
SELECT * FROM ROWS FROM (generate_series(1, 2), jsonb_each('{"k": 1}')) r(n);
--> n int4 | key text | value jsonb
--> 1 | k | 1
--> 2 | \N | \N
SELECT u, u.u FROM upper('a') u;
--> u text | u text
--> A | A
SELECT generate_series(1, 3), generate_series(10, 20, 10), 'x';
--> generate_series int4 | generate_series int4 | ?column? text
--> 1 | 10 | x
--> 2 | 20 | x
--> 3 | \N | x

-- Subqueries.
SELECT name, (SELECT count(*) FROM books WHERE author = a.id), (SELECT title FROM books WHERE id = a.id + 3) FROM authors a;
--> name text | count int8 | title character varying(20)
--> ann | 2 | four
--> bo | 0 | five
--> cy | 1 | \N
--> di | 0 | \N
SELECT name FROM authors a WHERE EXISTS (SELECT FROM books WHERE author = a.id);
--> name text
--> ann
--> cy
SELECT name FROM authors WHERE id NOT IN (SELECT author FROM books);
--> name text
SELECT name FROM authors WHERE id NOT IN (SELECT author FROM books WHERE author > 0);
--> name text
--> bo
--> di
SELECT id, mentor IN (SELECT author FROM books WHERE false), id > ALL (SELECT price FROM books WHERE author = 1 AND id = 2), id = ANY (SELECT author FROM books) FROM authors;
--> id int4 | ?column? bool | ?column? bool | ?column? bool
--> 1 | f | f | t
--> 2 | f | f | \N
--> 3 | f | t | t
--> 4 | f | t | \N
SELECT name FROM authors WHERE (id, mentor) IN (SELECT author, 1 FROM books);
--> name text
--> cy
SELECT name FROM authors WHERE (id, name) = (SELECT 2, 'bo'::text);
--> name text
--> bo
SELECT name, ARRAY(SELECT title FROM books WHERE author = a.id ORDER BY title DESC) FROM authors a;
--> name text | array character varying(20)[]
--> ann | {two,one}
--> bo | {}
--> cy | {three}
--> di | {}
SELECT name FROM authors a WHERE EXISTS (SELECT FROM authors p WHERE p.mentor = a.id AND EXISTS (SELECT FROM books WHERE author = p.id AND id > a.id));
--> name text
--> ann

-- ANY over an empty array is false, not NULL, for a row that has no partner.
SELECT a FROM (VALUES (1)) l (a) LEFT JOIN (VALUES (2)) r (b) ON a = b WHERE (b = ANY ('{}')) IS NOT NULL;
--> a int4
--> 1
