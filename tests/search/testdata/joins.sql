CREATE TABLE authors (id int PRIMARY KEY, name text UNIQUE, country text);
CREATE TABLE books (id int PRIMARY KEY, author int, title text, year int);
CREATE INDEX ON books (author);
CREATE TABLE reviews (title text, stars int);
CREATE VIEW old_books AS SELECT id, title, 2000 - year AS age FROM books WHERE year < 2000;
CREATE FUNCTION books_by(who int) RETURNS SETOF books LANGUAGE sql STABLE AS 'SELECT * FROM books WHERE author = who';

-- The narrowest table goes first, and the others are found by index or by hash.
EXPLAIN SELECT * FROM reviews r, books b, authors a WHERE r.title = b.title AND b.author = a.id AND a.name = 'x';
--> Hash Join
-->   Hash Cond: (b.title = r.title)
-->   ->  Nested Loop
-->         ->  Index Scan using authors_name_key on authors a
-->               Filter: (a.name = 'x'::text)
-->         ->  Index Scan using books_author_idx on books b
-->               Filter: (b.author = a.id)
-->   ->  Seq Scan on reviews r
EXPLAIN SELECT * FROM books b LEFT JOIN authors a ON a.id = b.author AND a.country = 'x' WHERE b.year > 1;
--> Nested Loop Left Join
-->   ->  Seq Scan on books b
-->         Filter: (b.year > 1)
-->   ->  Index Scan using authors_pkey on authors a
-->         Filter: ((a.id = b.author) AND (a.country = 'x'::text))
EXPLAIN SELECT * FROM books FULL JOIN reviews USING (title);
--> Hash Full Join
-->   Hash Cond: (books.title = reviews.title)
-->   ->  Seq Scan on books
-->   ->  Seq Scan on reviews
EXPLAIN SELECT * FROM books b JOIN reviews r ON r.stars < b.year;
--> Materialized Loop Join
-->   Join Filter: (r.stars < b.year)
-->   ->  Seq Scan on books b
-->   ->  Seq Scan on reviews r
EXPLAIN UPDATE books b SET year = 0 FROM authors a WHERE a.id = b.author AND a.name = 'x';
--> Update on books
-->   ->  Nested Loop
-->         ->  Index Scan using authors_name_key on authors a
-->               Filter: (a.name = 'x'::text)
-->         ->  Index Scan using books_author_idx on books b
-->               Filter: (a.id = b.author)
EXPLAIN SELECT * FROM authors a WHERE EXISTS (SELECT FROM books WHERE author = a.id) AND country = 'x';
--> Seq Scan on authors a
-->   Listing: authors_pkey from Driver
-->   Filter: ((a.country = 'x'::text) AND (SubPlan))
-->   ->  SubPlan
-->         ->  Index Scan using books_author_idx on books
-->               Filter: (books.author = a.id)
-->   ->  Driver
-->         ->  Seq Scan on books

-- A condition that refuses NULL makes an outer join an inner one. IS NULL stays above.
EXPLAIN SELECT * FROM books b LEFT JOIN authors a ON a.id = b.author WHERE a.name = 'x';
--> Nested Loop
-->   ->  Index Scan using authors_name_key on authors a
-->         Filter: (a.name = 'x'::text)
-->   ->  Index Scan using books_author_idx on books b
-->         Filter: (a.id = b.author)
EXPLAIN SELECT * FROM books b LEFT JOIN authors a ON a.id = b.author WHERE a.name IS NULL;
--> Filter
-->   Filter: (a.name IS NULL)
-->   ->  Nested Loop Left Join
-->         ->  Seq Scan on books b
-->         ->  Index Scan using authors_pkey on authors a
-->               Filter: (a.id = b.author)

-- Conditions pass through views, functions, CTEs, unions and groups.
EXPLAIN SELECT * FROM old_books WHERE id = 1 AND age > 5;
--> Index Scan using books_pkey on books
-->   Filter: ((year < 2000) AND (id = 1) AND ((2000 - year) > 5))
EXPLAIN SELECT * FROM books_by(7) WHERE year = 1;
--> Index Scan using books_author_idx on books
-->   Filter: ((author = 7) AND (year = 1))
EXPLAIN WITH b AS (SELECT * FROM books) SELECT * FROM b WHERE id = 1;
--> Index Scan using books_pkey on books
-->   Filter: (id = 1)
EXPLAIN SELECT * FROM (SELECT id FROM books UNION SELECT id FROM authors) u WHERE id = 1;
--> Union
-->   ->  Index Scan using books_pkey on books
-->         Filter: (books.id = 1)
-->   ->  Index Scan using authors_pkey on authors
-->         Filter: (authors.id = 1)
EXPLAIN SELECT * FROM (SELECT author, count(*) FROM books GROUP BY author) g WHERE author = 1 AND count > 2;
--> Filter
-->   Filter: (count > 2)
-->   ->  HashAggregate
-->         ->  Index Scan using books_author_idx on books
-->               Filter: (author = 1)

-- They do not pass a LIMIT or a CTE that is kept.
EXPLAIN SELECT * FROM (SELECT * FROM books LIMIT 5) b WHERE id = 1;
--> Filter
-->   Filter: (id = 1)
-->   ->  Limit
-->         ->  Seq Scan on books
EXPLAIN WITH b AS MATERIALIZED (SELECT * FROM books) SELECT * FROM b WHERE id = 1;
--> With
-->   ->  CTE b
-->         ->  Seq Scan on books
-->   ->  Filter
-->         Filter: (id = 1)
-->         ->  CTE Scan on b
