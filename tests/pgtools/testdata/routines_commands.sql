\df
\df+
\dfp
\dft
\sf twice
\sf+ split
\sf named
\sf pairs
\sf add
\dx
\dL
SELECT * FROM listed, doubled, split('abc');
