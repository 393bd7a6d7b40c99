-- Results of budgets, interfaces and storage. SQLite can change a constraint only with its table.
/*postgres
ALTER TABLE dc_violations DROP CONSTRAINT dc_violations_kind_check,
    ADD CHECK (kind IN ('shortage', 'surplus', 'reserve', 'overload', 'budget'));
*/
/*sqlite
CREATE TABLE dc_copied_rows AS SELECT * FROM dc_violations;
DROP TABLE dc_violations;
CREATE TABLE dc_violations (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    period BIGINT NOT NULL,
    kind dc_text NOT NULL CHECK (kind IN ('shortage', 'surplus', 'reserve', 'overload', 'budget')),
    location dc_text NOT NULL,
    outage dc_text NOT NULL,
    mw DOUBLE PRECISION NOT NULL,
    penalty DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, period, kind, location, outage),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) WITHOUT ROWID;
INSERT INTO dc_violations SELECT * FROM dc_copied_rows;
DROP TABLE dc_copied_rows;
*/

-- Each is null where it would be 0.
ALTER TABLE dc_dispatch ADD COLUMN spill_mw DOUBLE PRECISION;
ALTER TABLE dc_dispatch ADD COLUMN simultaneous_mw DOUBLE PRECISION;

-- For an interface, 1, or -1 if the price is that of its reverse limit. Else 0.
ALTER TABLE dc_limit_prices ADD COLUMN direction BIGINT NOT NULL DEFAULT 0;

-- An energy budget or an emission cap on one day. Only the shadow price differs by pricing rule.
CREATE TABLE dc_budget_results (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    pricing dc_text NOT NULL,
    budget dc_text NOT NULL,
    kind dc_text NOT NULL,
    name dc_text NOT NULL,
    first_day dc_text NOT NULL,
    last_day dc_text NOT NULL,
    used DOUBLE PRECISION NOT NULL,
    day_min DOUBLE PRECISION,
    day_max DOUBLE PRECISION NOT NULL,
    remaining DOUBLE PRECISION NOT NULL,
    shadow_price DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, pricing, budget),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;
