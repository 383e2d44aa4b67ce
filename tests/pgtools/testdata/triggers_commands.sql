\d shops
\d totals
\d+ running
\dm
\dd
