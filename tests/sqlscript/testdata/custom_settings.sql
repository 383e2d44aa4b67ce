-- A custom setting that a session has set once is empty, not unknown, when that is undone.
SELECT current_setting('app.tenant');
--> ERROR 42704
BEGIN;
--> BEGIN
SET LOCAL app.tenant = 7;
--> SET
COMMIT;
--> COMMIT
SELECT current_setting('App.Tenant') = '' AS empty;
--> empty bool
--> t
SHOW app.tenant;
--> app.tenant text
--> ''
--> SHOW
SELECT set_config('app.local', 'x', true);
--> set_config text
--> x
BEGIN;
--> BEGIN
SET app.undone = 7;
--> SET
ROLLBACK;
--> ROLLBACK
SET app.kept = 7;
--> SET
SELECT current_setting('app.kept');
--> current_setting text
--> 7
RESET ALL;
--> RESET
SELECT name, current_setting('app.' || name, true) = '' AS empty FROM unnest('{local,undone,kept,never}'::text[]) name;
--> name text | empty bool
--> kept | t
--> local | t
--> never | \N
--> undone | t
DISCARD ALL;
--> DISCARD ALL
SELECT current_setting('app.tenant') = '' AS empty;
--> empty bool
--> t
SET nonesuch = 1;
--> ERROR 42704
SHOW nonesuch;
--> ERROR 42704
