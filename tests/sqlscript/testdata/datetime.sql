-- Input, in the forms that drivers and people use.
SELECT s, s::date, s::timestamp, s::timestamptz FROM unnest(ARRAY['2020-1-2', '2020-01-02T03:04:05.678Z', '2020-01-02 03:04:05 -0830', '2020-01-02 +05:30', '20200102T030405', '1/2/2020 3:04 pm', 'January 8, 99 BC', '08-Jan-1999', '1999.008', 'J2451187', 'Wed Dec 17 07:37:16 1997 PST', '2003-04-12 04:05:06 america/new_york', '2020-01-01 23:59:60', '2020-01-01 10:00:00.1234567', 'epoch', '-infinity']) s;
--> s text | s date | s timestamp | s timestamptz
--> -infinity | -infinity | -infinity | -infinity
--> 08-Jan-1999 | 1999-01-08 | 1999-01-08 00:00:00 | 1999-01-08 00:00:00+00
--> 1/2/2020 3:04 pm | 2020-01-02 | 2020-01-02 15:04:00 | 2020-01-02 15:04:00+00
--> 1999.008 | 1999-01-08 | 1999-01-08 00:00:00 | 1999-01-08 00:00:00+00
--> 2003-04-12 04:05:06 america/new_york | 2003-04-12 | 2003-04-12 04:05:06 | 2003-04-12 08:05:06+00
--> 2020-01-01 10:00:00.1234567 | 2020-01-01 | 2020-01-01 10:00:00.123457 | 2020-01-01 10:00:00.123457+00
--> 2020-01-01 23:59:60 | 2020-01-01 | 2020-01-02 00:00:00 | 2020-01-02 00:00:00+00
--> 2020-01-02 +05:30 | 2020-01-02 | 2020-01-02 00:00:00 | 2020-01-01 18:30:00+00
--> 2020-01-02 03:04:05 -0830 | 2020-01-02 | 2020-01-02 03:04:05 | 2020-01-02 11:34:05+00
--> 2020-01-02T03:04:05.678Z | 2020-01-02 | 2020-01-02 03:04:05.678 | 2020-01-02 03:04:05.678+00
--> 2020-1-2 | 2020-01-02 | 2020-01-02 00:00:00 | 2020-01-02 00:00:00+00
--> 20200102T030405 | 2020-01-02 | 2020-01-02 03:04:05 | 2020-01-02 03:04:05+00
--> J2451187 | 1999-01-08 | 1999-01-08 00:00:00 | 1999-01-08 00:00:00+00
--> January 8, 99 BC | 0099-01-08 BC | 0099-01-08 00:00:00 BC | 0099-01-08 00:00:00+00 BC
--> Wed Dec 17 07:37:16 1997 PST | 1997-12-17 | 1997-12-17 07:37:16 | 1997-12-17 15:37:16+00
--> epoch | 1970-01-01 | 1970-01-01 00:00:00 | 1970-01-01 00:00:00+00
SELECT s, s::time FROM unnest(ARRAY['4:5', '040506', '12:00 AM', '24:00', '04:05:06.5-08', 'allballs']) s;
--> s text | s time
--> 040506 | 04:05:06
--> 04:05:06.5-08 | 04:05:06.5
--> 12:00 AM | 00:00:00
--> 24:00 | 24:00:00
--> 4:5 | 04:05:00
--> allballs | 00:00:00
SELECT s, s::interval FROM unnest(ARRAY['0', '1.5 years', '1.5 mons', '-1.5 weeks', '-1-2 3 4:05:06', '@ 1 hour 30 min ago', '1h30m', 'P1Y2M3DT4H5M6.5S', 'P0001-02-03T04:05:06', '1 year -1 mon -1 day 1 us', '100:00', '-9223372036854775808 us']) s;
--> s text | s interval
--> -1-2 3 4:05:06 | -1 years -2 mons +3 days 04:05:06
--> -1.5 weeks | -10 days -12:00:00
--> -9223372036854775808 us | -2562047788:00:54.775808
--> 0 | 00:00:00
--> 1 year -1 mon -1 day 1 us | 11 mons -1 days +00:00:00.000001
--> 1.5 mons | 1 mon 15 days
--> 1.5 years | 1 year 6 mons
--> 100:00 | 100:00:00
--> 1h30m | 01:30:00
--> @ 1 hour 30 min ago | -01:30:00
--> P0001-02-03T04:05:06 | 1 year 2 mons 3 days 04:05:06
--> P1Y2M3DT4H5M6.5S | 1 year 2 mons 3 days 04:05:06.5
SELECT INTERVAL '1' DAY, INTERVAL '1 2:03:04' DAY TO MINUTE, INTERVAL '2:03' MINUTE TO SECOND, INTERVAL '14 months' YEAR, '1.256 s'::interval(2);
--> interval interval day | interval interval day to minute | interval interval minute to second | interval interval year | interval interval(2)
--> 1 day | 1 day 02:03:00 | 00:02:03 | 1 year | 00:00:01.26
SELECT '2020-01-01 10:00:00.555'::timestamp(2), '1990-01-01 10:00:00.5'::timestamptz(0), '23:59:59.9'::time(0);
--> timestamp timestamp(2) without time zone | timestamptz timestamp(0) with time zone | time time(0) without time zone
--> 2020-01-01 10:00:00.56 | 1990-01-01 10:00:00+00 | 24:00:00
SELECT 'soon'::timestamp;
--> ERROR 22007
SELECT '2021-02-29'::date;
--> ERROR 22008
SELECT '294277-01-01'::timestamp;
--> ERROR 22008
SELECT '2020-01-01 10:00+16'::timestamptz;
--> ERROR 22009
SELECT '2020-01-01 10:00 Nowhere/Land'::timestamptz;
--> ERROR 22023
SELECT '1 day 1 day'::interval;
--> ERROR 22007
SELECT '2020-01-01'::interval;
--> ERROR 22007
SELECT '3000000000 days'::interval;
--> ERROR 22015

-- Zones.
SET TIME ZONE 'europe/isle_of_man';
--> SET
SHOW timezone;
--> TimeZone text
--> Europe/Isle_of_Man
--> SHOW
SET TIME ZONE -7.5;
--> SET
SELECT current_setting('timezone'), '2020-01-01Z'::timestamptz;
--> current_setting text | timestamptz timestamptz
--> <-07:30>+07:30 | 2019-12-31 16:30:00-07:30
SET timezone = 'AAA3BBB';
--> SET
SELECT '2020-01-01Z'::timestamptz, '2020-07-01Z'::timestamptz;
--> timestamptz timestamptz | timestamptz timestamptz
--> 2019-12-31 21:00:00-03 | 2020-06-30 22:00:00-02
SET timezone = 'Local';
--> ERROR 22023
SET timezone = 'America/New_York';
--> SET
SELECT '2021-03-14 02:30'::timestamptz AS skipped, '2021-11-07 01:30'::timestamptz AS repeated, '1800-01-01Z'::timestamptz AS mean_time;
--> skipped timestamptz | repeated timestamptz | mean_time timestamptz
--> 2021-03-14 03:30:00-04 | 2021-11-07 01:30:00-05 | 1799-12-31 19:03:58-04:56:02
SELECT t + '1 day', t + '24 hours', t::date, t::time, date_trunc('day', t, 'Asia/Tokyo'), to_json(t) FROM (VALUES ('2021-03-13 23:00'::timestamptz)) v(t);
--> ?column? timestamptz | ?column? timestamptz | t date | t time | date_trunc timestamptz | to_json json
--> 2021-03-14 23:00:00-04 | 2021-03-15 00:00:00-04 | 2021-03-13 | 23:00:00 | 2021-03-13 10:00:00-05 | "2021-03-13T23:00:00-05:00"
SELECT z, timestamp '2020-07-01' AT TIME ZONE z, timestamptz '2020-07-01Z' AT TIME ZONE z FROM unnest(ARRAY['UTC', 'PST', 'CET', 'Asia/Kolkata', '+02', 'UTC+3']) z;
--> z text | timezone timestamptz | timezone timestamp
--> +02 | 2020-06-30 22:00:00-04 | 2020-06-30 22:00:00
--> Asia/Kolkata | 2020-06-30 14:30:00-04 | 2020-07-01 05:30:00
--> CET | 2020-06-30 19:00:00-04 | 2020-07-01 01:00:00
--> PST | 2020-07-01 04:00:00-04 | 2020-06-30 16:00:00
--> UTC | 2020-06-30 20:00:00-04 | 2020-07-01 00:00:00
--> UTC+3 | 2020-06-30 23:00:00-04 | 2020-06-30 21:00:00
SELECT timestamp '2020-07-01' AT TIME ZONE INTERVAL '-08:00';
--> timezone timestamptz
--> 2020-07-01 04:00:00-04

-- Arithmetic.
SELECT date '2020-01-31' + 30, date '2020-03-01' - date '2019-03-01', date '2020-01-31' + interval '1 mon', date '2020-01-31' + time '10:00', time '23:00' + interval '2 hours', time '01:00' - time '02:30';
--> ?column? date | ?column? int4 | ?column? timestamp | ?column? timestamp | ?column? time | ?column? interval
--> 2020-03-01 | 366 | 2020-02-29 00:00:00 | 2020-01-31 10:00:00 | 01:00:00 | -01:30:00
SELECT timestamp '2020-03-01' - timestamp '2020-01-01 12:00', age(timestamp '2001-04-10', timestamp '1957-06-13 01:00'), age(timestamp '2020-01-31', timestamp '2020-03-01');
--> ?column? interval | age interval | age interval
--> 59 days 12:00:00 | 43 years 9 mons 26 days 23:00:00 | -1 mons -1 days
SELECT i * 0.3, i / 7, -i, i + i, justify_days(i), justify_hours(i), justify_interval(i) FROM unnest('{"1 mon -1 hour", "1 year 45 days 100:00:00.5"}'::interval[]) i;
--> ?column? interval | ?column? interval | ?column? interval | ?column? interval | justify_days interval | justify_hours interval | justify_interval interval
--> 3 mons 31 days 42:00:00.15 | 1 mon 27 days 34:51:25.748686 | -1 years -45 days -100:00:00.5 | 2 years 90 days 200:00:01 | 1 year 1 mon 15 days 100:00:00.5 | 1 year 49 days 04:00:00.5 | 1 year 1 mon 19 days 04:00:00.5
--> 9 days -00:18:00 | 4 days 06:42:51.403886 | -1 mons +01:00:00 | 2 mons -02:00:00 | 1 mon -01:00:00 | 1 mon -01:00:00 | 29 days 23:00:00
SELECT interval '1 mon' = interval '30 days', date '2020-01-01' = timestamptz '2020-01-01', date '5874897-01-01' > timestamp '2020-01-01', isfinite(date 'infinity');
--> ?column? bool | ?column? bool | ?column? bool | isfinite bool
--> t | t | t | f
SELECT sum(i), avg(i), max(i) FROM unnest('{"1 day", "2 hours", "1 mon", NULL}'::interval[]) i;
--> sum interval | avg interval | max interval
--> 1 mon 1 day 02:00:00 | 10 days 08:40:00 | 1 mon
SELECT (date '2020-01-01', date '2020-02-01') OVERLAPS (date '2020-02-01', date '2020-03-01'), (timestamp '2020-01-01', interval '2 days') OVERLAPS (timestamp '2020-01-02', NULL::timestamp);
--> overlaps bool | overlaps bool
--> f | t
SELECT generate_series(timestamptz '2021-01-31', '2021-05-01', '1 mon');
--> generate_series timestamptz
--> 2021-01-31 00:00:00-05
--> 2021-02-28 00:00:00-05
--> 2021-03-28 00:00:00-04
--> 2021-04-28 00:00:00-04
SELECT date_bin('15 min', timestamp '1999-02-11 15:44:17', timestamp '2001-01-01');
--> date_bin timestamp
--> 1999-02-11 15:30:00
SELECT make_date(-44, 3, 15), make_time(8, 15, 23.5), make_timestamp(2013, 7, 15, 8, 15, 23.5), make_timestamptz(2013, 7, 15, 8, 15, 23.5, '+02'), make_interval(days => 10, secs => 1.5), to_timestamp(1284352323.5);
--> make_date date | make_time time | make_timestamp timestamp | make_timestamptz timestamptz | make_interval interval | to_timestamp timestamptz
--> 0044-03-15 BC | 08:15:23.5 | 2013-07-15 08:15:23.5 | 2013-07-15 02:15:23.5-04 | 10 days 00:00:01.5 | 2010-09-13 00:32:03.5-04
SELECT make_date(2021, 2, 29);
--> ERROR 22008
SELECT timestamp '294276-12-31' + interval '1 day';
--> ERROR 22008
SELECT interval '1 day' / 0;
--> ERROR 22012
SELECT timestamp 'infinity' - timestamp '2020-01-01';
--> ERROR 22008

-- Fields.
SELECT f, pg_catalog.extract(f, timestamptz '2021-01-03 04:05:06.789'), date_part(f, timestamptz '0101-06-05 BC'), date_part(f, timestamptz 'infinity') FROM unnest('{microseconds,ms,second,minute,hour,day,week,month,quarter,year,decade,century,millennium,dow,isodow,doy,isoyear,julian,epoch,timezone,timezone_hour}'::text[]) f;
--> f text | extract numeric | date_part float8 | date_part float8
--> century | 21 | -2 | Infinity
--> day | 3 | 5 | \N
--> decade | 202 | -10 | Infinity
--> dow | 0 | 2 | \N
--> doy | 3 | 156 | \N
--> epoch | 1609664706.789000 | -65309483038 | Infinity
--> hour | 4 | 0 | \N
--> isodow | 7 | 2 | \N
--> isoyear | 2020 | -101 | Infinity
--> julian | 2459218.17021746527777777778 | 1684691 | Infinity
--> microseconds | 6789000 | 0 | \N
--> millennium | 3 | -1 | Infinity
--> minute | 5 | 0 | \N
--> month | 1 | 6 | \N
--> ms | 6789.000 | 0 | \N
--> quarter | 1 | 2 | \N
--> second | 6.789000 | 0 | \N
--> timezone | -18000 | -17762 | \N
--> timezone_hour | -5 | -4 | \N
--> week | 53 | 23 | \N
--> year | 2021 | -101 | Infinity
SELECT extract(epoch FROM interval '1 year 1 mon 1 day 1.5 s'), extract(epoch FROM date '2020-01-01'), extract(hour FROM interval '-30 hours');
--> extract numeric | extract numeric | extract numeric
--> 34236001.500000 | 1577836800 | -30
SELECT u, date_trunc(u, timestamp '2000-08-17 04:05:06.789123'), date_trunc(u, timestamptz '0101-06-05 BC') FROM unnest('{milliseconds,second,hour,day,week,month,quarter,year,decade,century,millennium}'::text[]) u;
--> u text | date_trunc timestamp | date_trunc timestamptz
--> century | 1901-01-01 00:00:00 | 0200-01-01 00:00:00-04:56:02 BC
--> day | 2000-08-17 00:00:00 | 0101-06-05 00:00:00-04:56:02 BC
--> decade | 2000-01-01 00:00:00 | 0101-01-01 00:00:00-04:56:02 BC
--> hour | 2000-08-17 04:00:00 | 0101-06-05 00:00:00-04:56:02 BC
--> millennium | 1001-01-01 00:00:00 | 1000-01-01 00:00:00-04:56:02 BC
--> milliseconds | 2000-08-17 04:05:06.789 | 0101-06-05 00:00:00-04:56:02 BC
--> month | 2000-08-01 00:00:00 | 0101-06-01 00:00:00-04:56:02 BC
--> quarter | 2000-07-01 00:00:00 | 0101-04-01 00:00:00-04:56:02 BC
--> second | 2000-08-17 04:05:06 | 0101-06-05 00:00:00-04:56:02 BC
--> week | 2000-08-14 00:00:00 | 0101-06-04 00:00:00-04:56:02 BC
--> year | 2000-01-01 00:00:00 | 0101-01-01 00:00:00-04:56:02 BC
SELECT date_trunc('hour', interval '2 days 3:40');
--> date_trunc interval
--> 2 days 03:00:00
SELECT extract(hour FROM date '2020-01-01');
--> ERROR 0A000
SELECT date_trunc('fortnight', now());
--> ERROR 22023

-- Templates.
SELECT to_char(timestamptz '2021-01-03 16:05:06.789', f) FROM unnest(ARRAY['YYYY-MM-DD"T"HH24:MI:SS.US TZ OF TZH:TZM', 'FMDay, FMDDth Month YYYY BC', 'HH12 am MS SSSS', 'IYYY IW ID DDD D WW W Q CC J', 'Y,YYY YY RM Mon DY']) f;
--> to_char text
--> 04 pm 789 57906
--> 2,021 21 I    Jan SUN
--> 2020 53 7 003 1 01 1 1 21 2459218
--> 2021-01-03T16:05:06.789000 EST -05 -05:00
--> Sunday, 3rd January   2021 AD
SELECT to_char(interval '1 day 15:02:12', 'DD HH24:MI:SS');
--> to_char text
--> 01 15:02:12
SELECT to_timestamp(s, f) FROM (VALUES ('05 Dec 2000', 'DD Mon YYYY'), ('20200131', 'YYYYMMDD'), ('2020-1-2 3:4:5.67 pm', 'YYYY-MM-DD HH:MI:SS.MS am'), ('2020-01-02T03:04:05 -05:30', 'YYYY-MM-DD"T"HH24:MI:SS TZH:TZM'), ('2006-42-4', 'IYYY-IW-ID'), ('95 100', 'YY DDD')) v(s, f);
--> to_timestamp timestamptz
--> 1995-04-10 00:00:00-04
--> 2000-12-05 00:00:00-05
--> 2006-10-19 00:00:00-04
--> 2020-01-02 03:34:05-05
--> 2020-01-02 15:04:05.67-05
--> 2020-01-31 00:00:00-05
SELECT to_date('2020-02-30', 'YYYY-MM-DD');
--> ERROR 22008
SELECT to_date('x', 'YYYY');
--> ERROR 22007
SELECT to_char(now(), repeat('-', 100000));
--! ERROR 54000

-- The present stands still for a transaction.
BEGIN;
--> BEGIN
CREATE TABLE events (at timestamptz PRIMARY KEY DEFAULT now());
--> CREATE TABLE
INSERT INTO events DEFAULT VALUES;
--> INSERT 0 1
SELECT at = current_timestamp, at = 'now', at::date = current_date, at::timestamp = localtimestamp, at < statement_timestamp(), statement_timestamp() < clock_timestamp() FROM events;
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | t | t | t | t | t
COMMIT;
--> COMMIT
CREATE INDEX ON events ((at + '1 day'));
--> ERROR 42P17
