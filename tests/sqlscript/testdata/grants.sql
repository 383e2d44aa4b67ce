-- What grants look like in the catalogs. Who may do what is in matrix/actions.sql.
CREATE ROLE access_ann;
--> CREATE ROLE
CREATE ROLE access_bob NOINHERIT CREATEDB CREATEROLE BYPASSRLS IN ROLE access_ann;
--> CREATE ROLE
CREATE ROLE "access_C=c" ADMIN access_bob;
--> CREATE ROLE
SELECT rolname, rolinherit, rolcreatedb, rolcreaterole, rolbypassrls FROM pg_roles WHERE rolname IN ('access_ann', 'access_bob');
--> rolname name | rolinherit bool | rolcreatedb bool | rolcreaterole bool | rolbypassrls bool
--> access_ann | t | f | f | f
--> access_bob | f | t | t | t
SELECT roleid::regrole, member::regrole, admin_option FROM pg_auth_members WHERE member = 'access_bob'::regrole;
--> roleid regrole | member regrole | admin_option bool
--> "access_C=c" | access_bob | t
--> access_ann | access_bob | f
SELECT nspowner::regrole, nspacl FROM pg_namespace WHERE nspname = 'public';
--> nspowner regrole | nspacl _aclitem
--> pg_database_owner | {pg_database_owner=UC/pg_database_owner,=U/pg_database_owner}
GRANT access_bob TO access_ann;
--> ERROR 0LP01
GRANT access_ann TO PUBLIC;
--> ERROR 42704

-- The current role and the session's.
SET ROLE access_ann;
--> SET
SELECT current_user, session_user, current_setting('role') AS role, current_setting('is_superuser') AS super;
--> current_user name | session_user name | role text | super text
--> access_ann | postgres | access_ann | off
RESET ALL;
--> RESET
SELECT current_user;
--> current_user name
--> access_ann
BEGIN;
--> BEGIN
SET ROLE access_bob;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SET LOCAL ROLE NONE;
--> SET
SELECT current_user;
--> current_user name
--> postgres
ROLLBACK TO s;
--> ROLLBACK
SELECT current_user;
--> current_user name
--> access_bob
ROLLBACK;
--> ROLLBACK
SELECT current_user;
--> current_user name
--> access_ann
SET ROLE nobody_at_all;
--> ERROR 22023
SET SESSION AUTHORIZATION access_bob;
--> SET
SELECT current_user, session_user, current_setting('role') AS role;
--> current_user name | session_user name | role text
--> access_bob | access_bob | none
SET ROLE postgres;
--> ERROR 42501
SELECT set_config('role', 'access_ann', false);
--> set_config text
--> access_ann
DISCARD ALL;
--> DISCARD ALL
SELECT current_user, session_user;
--> current_user name | session_user name
--> postgres | postgres

-- ACLs.
CREATE SCHEMA s AUTHORIZATION access_ann;
--> CREATE SCHEMA
GRANT ALL ON SCHEMA s TO access_bob, "access_C=c";
--> GRANT
SET ROLE access_ann;
--> SET
CREATE TABLE s.t (id serial PRIMARY KEY);
--> CREATE TABLE
CREATE FUNCTION s.f() RETURNS int RETURN 1;
--> CREATE FUNCTION
SELECT relname, relowner::regrole, relacl FROM pg_class WHERE relnamespace = 's'::regnamespace;
--> relname name | relowner regrole | relacl _aclitem
--> t | access_ann | \N
--> t_id_seq | access_ann | \N
--> t_pkey | access_ann | \N
GRANT SELECT, UPDATE ON s.t TO access_bob WITH GRANT OPTION;
--> GRANT
GRANT INSERT ON s.t TO PUBLIC;
--> GRANT
GRANT ALL ON s.t_id_seq TO access_bob;
--> GRANT
GRANT SELECT, INSERT ON s.t_id_seq TO PUBLIC;
--> GRANT
REVOKE ALL ON ALL FUNCTIONS IN SCHEMA s FROM PUBLIC, access_ann;
--> REVOKE
SELECT proacl FROM pg_proc WHERE oid = 's.f'::regproc;
--> proacl _aclitem
--> {}
SELECT s.f();
--> ERROR 42501
GRANT USAGE ON s.t TO access_bob;
--> ERROR 0LP01
GRANT EXECUTE ON SEQUENCE s.t_id_seq TO access_bob;
--> ERROR 0LP01
GRANT SELECT ON SEQUENCE s.t TO access_bob;
--> ERROR 42809
GRANT SELECT ON s.t_pkey TO access_bob;
--> ERROR 42809
GRANT FLY ON s.t TO access_bob;
--> ERROR 42601
GRANT SELECT ON s.t TO nobody_at_all;
--> ERROR 42704
GRANT SELECT ON s.t TO PUBLIC WITH GRANT OPTION;
--> ERROR 0LP01
GRANT SELECT ON s.t TO PUBLIC GRANTED BY access_bob;
--> ERROR 0A000
SET ROLE access_bob;
--> SET
GRANT SELECT ON s.t TO "access_C=c" WITH GRANT OPTION;
--> GRANT
SET ROLE "access_C=c";
--> SET
GRANT SELECT ON s.t TO access_bob WITH GRANT OPTION;
--> ERROR 0LP01
RESET ROLE;
--> RESET
SELECT relname, relacl FROM pg_class WHERE relnamespace = 's'::regnamespace;
--> relname name | relacl _aclitem
--> t | {access_ann=arwdDxt/access_ann,access_bob=r*w*/access_ann,=a/access_ann,"\"access_C=c\"=r*/access_bob"}
--> t_id_seq | {access_ann=rwU/access_ann,access_bob=rwU/access_ann,=r/access_ann}
--> t_pkey | \N
SELECT grantor::regrole, grantee::regrole, privilege_type, is_grantable FROM pg_class, aclexplode(relacl) WHERE oid = 's.t'::regclass;
--> grantor regrole | grantee regrole | privilege_type text | is_grantable bool
--> access_ann | - | INSERT | f
--> access_ann | access_ann | DELETE | f
--> access_ann | access_ann | INSERT | f
--> access_ann | access_ann | REFERENCES | f
--> access_ann | access_ann | SELECT | f
--> access_ann | access_ann | TRIGGER | f
--> access_ann | access_ann | TRUNCATE | f
--> access_ann | access_ann | UPDATE | f
--> access_ann | access_bob | SELECT | t
--> access_ann | access_bob | UPDATE | t
--> access_bob | "access_C=c" | SELECT | t
SELECT grantor, grantee, privilege_type, is_grantable::text FROM information_schema.table_privileges WHERE table_name = 't' AND grantee <> 'access_ann';
--> grantor name | grantee name | privilege_type varchar | is_grantable text
--> access_ann | PUBLIC | INSERT | NO
--> access_ann | access_bob | SELECT | YES
--> access_ann | access_bob | UPDATE | YES
--> access_bob | access_C=c | SELECT | YES
SELECT classid::regclass, deptype FROM pg_shdepend WHERE refobjid = 'access_bob'::regrole;
--> classid regclass | deptype char
--> pg_class | a
--> pg_class | a
--> pg_namespace | a
REVOKE GRANT OPTION FOR SELECT ON s.t FROM access_bob;
--> ERROR 2BP01
REVOKE GRANT OPTION FOR SELECT ON s.t FROM access_bob CASCADE;
--> REVOKE
SELECT relacl FROM pg_class WHERE oid = 's.t'::regclass;
--> relacl _aclitem
--> {access_ann=arwdDxt/access_ann,access_bob=rw*/access_ann,=a/access_ann}
BEGIN;
--> BEGIN
ALTER TABLE s.t OWNER TO access_bob;
--> ALTER TABLE
SELECT relname, relowner::regrole, relacl FROM pg_class WHERE relnamespace = 's'::regnamespace;
--> relname name | relowner regrole | relacl _aclitem
--> t | access_bob | {access_bob=arw*dDxt/access_bob,=a/access_bob}
--> t_id_seq | access_bob | {access_bob=rwU/access_bob,=r/access_bob}
--> t_pkey | access_bob | \N
ROLLBACK;
--> ROLLBACK
SELECT has_table_privilege('public', 's.t', 'INSERT'), has_table_privilege('public', 's.t', 'SELECT');
--> has_table_privilege bool | has_table_privilege bool
--> t | f
SELECT has_table_privilege('s.t', 'USAGE');
--> ERROR 22023
SELECT has_column_privilege('s.t', 'missing', 'SELECT');
--> ERROR 42703
SELECT pg_has_role('access_ann', 'SELECT');
--> ERROR 22023

-- Default privileges.
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann GRANT SELECT ON TABLES TO "access_C=c";
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann IN SCHEMA s GRANT INSERT ON TABLES TO access_bob, "access_C=c" WITH GRANT OPTION;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann IN SCHEMA s GRANT USAGE ON SEQUENCES TO PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann GRANT USAGE ON SCHEMAS TO access_bob;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES IN SCHEMA s GRANT USAGE ON SCHEMAS TO access_bob;
--> ERROR 0LP01
ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON TABLES TO access_bob;
--> ERROR 0LP01
SELECT defaclrole::regrole, defaclnamespace::regnamespace, defaclobjtype, defaclacl FROM pg_default_acl;
--> defaclrole regrole | defaclnamespace regnamespace | defaclobjtype char | defaclacl _aclitem
--> access_ann | - | f | {access_ann=X/access_ann}
--> access_ann | - | n | {access_ann=UC/access_ann,access_bob=U/access_ann}
--> access_ann | - | r | {access_ann=arwdDxt/access_ann,"\"access_C=c\"=r/access_ann"}
--> access_ann | s | S | {=U/access_ann}
--> access_ann | s | r | {access_bob=a*/access_ann,"\"access_C=c\"=a*/access_ann"}
CREATE SCHEMA later AUTHORIZATION access_ann;
--> CREATE SCHEMA
CREATE TABLE s.others ();
--> CREATE TABLE
SET ROLE access_ann;
--> SET
CREATE TABLE s.u (id serial PRIMARY KEY);
--> CREATE TABLE
CREATE VIEW later.v AS SELECT 1;
--> CREATE VIEW
CREATE FUNCTION later.g() RETURNS int RETURN 1;
--> CREATE FUNCTION
RESET ROLE;
--> RESET
SELECT relname, relacl FROM pg_class WHERE relname IN ('u', 'u_id_seq', 'u_pkey', 'v', 'others');
--> relname name | relacl _aclitem
--> others | \N
--> u | {access_ann=arwdDxt/access_ann,access_bob=a*/access_ann,"\"access_C=c\"=a*r/access_ann"}
--> u_id_seq | {=U/access_ann,access_ann=rwU/access_ann}
--> u_pkey | \N
--> v | {access_ann=arwdDxt/access_ann,"\"access_C=c\"=r/access_ann"}
SELECT proacl, nspacl FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace WHERE nspname = 'later';
--> proacl _aclitem | nspacl _aclitem
--> {access_ann=X/access_ann} | {access_ann=UC/access_ann,access_bob=U/access_ann}
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann GRANT EXECUTE ON FUNCTIONS TO PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE access_ann IN SCHEMA s REVOKE ALL ON SEQUENCES FROM PUBLIC;
--> ALTER DEFAULT PRIVILEGES
SELECT count(*) FROM pg_default_acl;
--> count int8
--> 3

-- Databases.
SET ROLE access_ann;
--> SET
CREATE DATABASE access_grants;
--> ERROR 42501
SET ROLE access_bob;
--> SET
CREATE DATABASE access_grants OWNER postgres;
--> ERROR 42501
CREATE DATABASE access_grants TEMPLATE postgres;
--> ERROR 42501
CREATE DATABASE access_grants TEMPLATE template0;
--> CREATE DATABASE
REVOKE ALL ON DATABASE access_grants FROM PUBLIC;
--> REVOKE
GRANT CONNECT ON DATABASE access_grants TO access_ann;
--> GRANT
SELECT datdba::regrole, datacl FROM pg_database WHERE datname = 'access_grants';
--> datdba regrole | datacl _aclitem
--> access_bob | {access_bob=CTc/access_bob,access_ann=c/access_bob}
SET ROLE access_ann;
--> SET
DROP DATABASE access_grants;
--> ERROR 42501
SET ROLE access_bob;
--> SET
DROP DATABASE access_grants;
--> DROP DATABASE
RESET ROLE;
--> RESET

-- Dropping roles.
DROP ROLE "access_C=c";
--> ERROR 2BP01
DROP OWNED BY "access_C=c";
--> DROP OWNED
DROP ROLE "access_C=c";
--> DROP ROLE
SELECT count(*) FROM pg_auth_members WHERE member = 'access_bob'::regrole;
--> count int8
--> 1
REASSIGN OWNED BY access_ann TO access_bob;
--> REASSIGN OWNED
SELECT relname, relowner::regrole, relacl FROM pg_class WHERE relnamespace = 's'::regnamespace;
--> relname name | relowner regrole | relacl _aclitem
--> others | postgres | \N
--> t | access_bob | {access_bob=arw*dDxt/access_bob,=a/access_bob}
--> t_id_seq | access_bob | {access_bob=rwU/access_bob,=r/access_bob}
--> t_pkey | access_bob | \N
--> u | access_bob | {access_bob=a*rwdDxt/access_bob}
--> u_id_seq | access_bob | {=U/access_bob,access_bob=rwU/access_bob}
--> u_pkey | access_bob | \N
DROP ROLE access_ann;
--> ERROR 2BP01
DROP OWNED BY postgres;
--> ERROR 2BP01
DROP OWNED BY access_bob;
--> ERROR 2BP01
DROP OWNED BY access_ann;
--> DROP OWNED
DROP OWNED BY access_bob CASCADE;
--> DROP OWNED
DROP ROLE access_ann, access_bob;
--> DROP ROLE
SELECT count(*) FROM pg_default_acl;
--> count int8
--> 0
