-- Setting up a connection, and its transactions.

-- name: sqlite_setup
PRAGMA foreign_keys = ON;
PRAGMA trusted_schema = OFF;

-- name: sqlite_prepare_writes
-- With a write-ahead log readers never wait, and a commit is atomic without a sync of its own.
PRAGMA page_size = 8192;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA journal_size_limit = 67108864;

-- name: sqlite_has_version
SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = 'dc_version'

-- name: sqlite_private_index
PRAGMA locking_mode = EXCLUSIVE

-- name: sqlite_is_foreign
SELECT 'the ' || type || ' ' || name FROM sqlite_master WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'
UNION ALL SELECT 'an application_id' FROM pragma_application_id WHERE application_id <> 0
UNION ALL SELECT 'a user_version' FROM pragma_user_version WHERE user_version <> 0
LIMIT 1

-- name: sqlite_users_names
SELECT lower(name) FROM sqlite_master
WHERE type IN ('table', 'index') OR (type = 'view' AND name NOT IN (SELECT name FROM dc_own_views))

-- name: sqlite_view_triggers
SELECT sql FROM sqlite_master
WHERE type = 'trigger' AND lower(tbl_name) IN (SELECT name FROM dc_own_views)
  AND lower(tbl_name) IN (SELECT name FROM sqlite_master WHERE type = 'view')

-- name: postgres_session
SELECT CAST(pg_catalog.pg_backend_pid() AS BIGINT), pg_catalog.current_setting('search_path')

-- name: postgres_setup
-- The planner overrates unpacked curves, and would spend longer compiling than running.
SET LOCAL extra_float_digits = 3;
SET LOCAL jit = off;

-- name: postgres_keep_search_path
SELECT set_config('search_path', current_setting('search_path'), false);
COMMIT

-- name: postgres_rollback_users_sql
-- Prepared statements and session locks outlive a rollback. One message stays in one session.
ROLLBACK;
DEALLOCATE ALL;
DISCARD SEQUENCES;
SELECT pg_catalog.pg_advisory_unlock_all();

-- name: postgres_restore_session
-- Gives the statements that bring the session back to its present state. The settings that it has
-- now are the pooler's. Deferred triggers run first, while the transaction's settings hold.
SELECT 'SET CONSTRAINTS ALL IMMEDIATE; SET SESSION AUTHORIZATION DEFAULT; RESET ALL; CLOSE ALL;
        UNLISTEN *; DEALLOCATE ALL; DISCARD TEMP; DISCARD SEQUENCES;
        SELECT pg_catalog.pg_advisory_unlock_all();'
       || string_agg(format('SELECT pg_catalog.set_config(%L, %L, false);', name, setting), '')
FROM (SELECT name, setting FROM pg_catalog.pg_settings
      WHERE source = 'session' AND NOT starts_with(name, 'transaction_')
      UNION ALL SELECT 'role', current_setting('role')) present

-- name: postgres_has_version
SELECT 1 FROM pg_catalog.pg_tables
WHERE tablename = 'dc_version' AND schemaname = ANY (current_schemas(false))

-- name: postgres_users_names
SELECT CAST(c.relname AS TEXT)
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE n.nspname = ANY (current_schemas(false))
  AND CAST(c.relname AS TEXT) COLLATE "C" NOT IN (SELECT name FROM dc_own_views)

-- name: postgres_may_upgrade
SELECT 1 FROM pg_catalog.pg_class
WHERE oid = to_regclass('dc_version') AND pg_has_role(relowner, 'USAGE')
  AND has_schema_privilege(relnamespace, 'CREATE') AND NOT pg_is_in_recovery()
  AND current_setting('default_transaction_read_only') = 'off'

-- name: postgres_may_shadow
SELECT 1 WHERE has_database_privilege(current_database(), 'TEMPORARY') AND NOT pg_is_in_recovery()

-- name: postgres_shadow_tables
-- Gives the statements that make a temporary copy of each of our tables that the text $1 names.
SELECT format('CREATE TEMPORARY TABLE %1$I (LIKE %2$s.%1$I INCLUDING ALL);
               INSERT INTO pg_temp.%1$I SELECT * FROM %2$s.%1$I; ANALYZE pg_temp.%1$I;',
              c.relname, CAST(c.relnamespace AS regnamespace))
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_class v ON v.relnamespace = c.relnamespace
WHERE v.oid = to_regclass('dc_version') AND c.relkind = 'r' AND starts_with(c.relname, 'dc_')
  AND c.relname = ANY (regexp_split_to_array(regexp_replace($1, '--.*', '', 'gn'), '\W+'))

-- name: postgres_create_temporarily
SELECT set_config('search_path', 'pg_temp, ' || current_setting('search_path'), true)

-- name: postgres_guard_shadows
-- A read-only transaction may still write to temporary tables, so these triggers refuse that.
CREATE FUNCTION pg_temp.dc_refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE EXCEPTION 'cannot execute % in a read-only transaction', TG_OP USING ERRCODE = '25006';
END $$;
DO $$ DECLARE shadow name; BEGIN
    FOR shadow IN SELECT relname FROM pg_catalog.pg_class
        WHERE relnamespace = pg_my_temp_schema() AND relkind = 'r' AND starts_with(relname, 'dc_')
    LOOP
        EXECUTE format('CREATE TRIGGER dc_read_only BEFORE INSERT OR UPDATE OR DELETE ON pg_temp.%I
                        FOR EACH STATEMENT EXECUTE FUNCTION pg_temp.dc_refuse_write()', shadow);
    END LOOP;
END $$

-- name: postgres_lock_for_migration
-- The path is cut down to the schema that holds our tables, or else to its first.
SELECT pg_advisory_xact_lock(hashtext('dayclear'), 0);
DO $$ BEGIN
    IF current_schema() IS NULL THEN
        EXECUTE format('CREATE SCHEMA IF NOT EXISTS %I',
            (parse_ident(substring(current_setting('search_path') FROM '^(?:"[^"]*"|[^,])+')))[1]);
    END IF;
END $$;
SELECT set_config('search_path', COALESCE(
    (SELECT CAST(CAST(relnamespace AS regnamespace) AS TEXT) FROM pg_catalog.pg_class
     WHERE oid = to_regclass('dc_version')), quote_ident(current_schema())), true);

-- name: postgres_lock_for_save
LOCK TABLE dc_version IN ROW SHARE MODE;

-- name: postgres_lock_for_write
LOCK TABLE dc_version IN EXCLUSIVE MODE;

-- name: postgres_due_analyses
-- Gives the ANALYZE statements that are due. A table has grown if it is a tenth larger than at its
-- last. Nothing is due until such tables have gained 32 pages in all, so a small load pays nothing.
-- Tables of up to 8 pages then come too, as they can change much within their pages. Arrays are
-- left out: they are slow to analyse, and no condition reads them.
WITH tables AS MATERIALIZED (
    SELECT c.oid, c.relpages AS pages_before,
           pg_relation_size(c.oid) / CAST(current_setting('block_size') AS BIGINT) AS pages
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_class v ON v.relnamespace = c.relnamespace
    WHERE v.oid = to_regclass('dc_version') AND c.relkind = 'r'
      AND (starts_with(c.relname, 'dc_') OR c.relname = 'scenario_changes'))
SELECT format('ANALYZE (SKIP_LOCKED) %s (%s);', CAST(t.oid AS regclass),
              (SELECT string_agg(quote_ident(a.attname), ', ')
               FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_type y ON y.oid = a.atttypid
               WHERE a.attrelid = t.oid AND a.attnum > 0 AND y.typcategory <> 'A'))
FROM tables t
WHERE (t.pages > 1.1 * t.pages_before OR t.pages BETWEEN 1 AND 8)
  AND (SELECT SUM(pages - pages_before) FROM tables WHERE pages > 1.1 * pages_before) >= 32

-- name: forget_own_views
DELETE FROM dc_own_views

-- name: add_own_view
INSERT INTO dc_own_views (name) VALUES ($1) ON CONFLICT DO NOTHING

-- name: version
SELECT version, last_id FROM dc_version

-- name: set_version
UPDATE dc_version SET version = $1

-- name: set_last_id
UPDATE dc_version SET last_id = $1
