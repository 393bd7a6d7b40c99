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

-- name: postgres_setup
-- The planner overrates unpacked curves, and would spend longer compiling than running.
SET extra_float_digits = 3;
SET jit = off;

-- name: postgres_use_schema
SELECT set_config('search_path', quote_ident($1), false)

-- name: postgres_has_version
SELECT 1 FROM pg_catalog.pg_tables
WHERE tablename = 'dc_version' AND schemaname = ANY (current_schemas(false))

-- name: postgres_begin_migration
BEGIN ISOLATION LEVEL READ COMMITTED;
SELECT pg_advisory_xact_lock(hashtext('dayclear'), 0);
DO $$ BEGIN
    IF current_schema() IS NULL THEN
        EXECUTE format('CREATE SCHEMA IF NOT EXISTS %I',
            (parse_ident(substring(current_setting('search_path') FROM '^(?:"[^"]*"|[^,])+')))[1]);
    END IF;
END $$;

-- name: postgres_begin_read
BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY

-- name: postgres_begin_save
BEGIN ISOLATION LEVEL READ COMMITTED;
LOCK TABLE dc_version IN ROW SHARE MODE;

-- name: postgres_begin_write
BEGIN ISOLATION LEVEL READ COMMITTED;
LOCK TABLE dc_version IN EXCLUSIVE MODE;

-- name: version
SELECT version, last_id FROM dc_version

-- name: set_version
UPDATE dc_version SET version = $1

-- name: set_last_id
UPDATE dc_version SET last_id = $1
