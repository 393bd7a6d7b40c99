-- A pool's standing rows may be for one period; period 0 stands for the whole day. A unit's output
-- may be negative. SQLite can change a key only with its table.
/*postgres
ALTER TABLE dc_buses DROP CONSTRAINT dc_buses_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, bus);
ALTER TABLE dc_lines DROP CONSTRAINT dc_lines_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, line);
ALTER TABLE dc_links DROP CONSTRAINT dc_links_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, link);
ALTER TABLE dc_units DROP CONSTRAINT dc_units_pkey,
    DROP CONSTRAINT dc_units_min_mw_check,
    DROP CONSTRAINT dc_units_initial_mw_check,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, unit);
ALTER TABLE dc_storage DROP CONSTRAINT dc_storage_pkey,
    DROP CONSTRAINT dc_storage_check,
    DROP CONSTRAINT dc_storage_check1,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD CHECK (initial_mwh >= 0 AND (period > 0 OR initial_mwh <= capacity_mwh)),
    ADD CHECK (final_mwh >= 0 AND (period > 0 OR final_mwh <= capacity_mwh)),
    ADD PRIMARY KEY (part_id, period, unit);
ALTER TABLE dc_cost_curves DROP CONSTRAINT dc_cost_curves_pkey,
    DROP CONSTRAINT dc_cost_curves_output_mw_check,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, unit, output_mw);
ALTER TABLE dc_startup_costs DROP CONSTRAINT dc_startup_costs_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, unit, off_h);
ALTER TABLE dc_reserve_products DROP CONSTRAINT dc_reserve_products_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, product);
ALTER TABLE dc_reserve_offers DROP CONSTRAINT dc_reserve_offers_pkey,
    ADD COLUMN period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    ADD PRIMARY KEY (part_id, period, unit, product);
ALTER TABLE dc_availability DROP CONSTRAINT dc_availability_max_mw_check,
    DROP CONSTRAINT dc_availability_check, ADD CHECK (min_mw <= max_mw);
*/
/*sqlite
CREATE TABLE dc_copied_rows AS SELECT * FROM dc_buses;
DROP TABLE dc_buses;
CREATE TABLE dc_buses (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    bus dc_text NOT NULL,
    region dc_text,
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, bus)
) WITHOUT ROWID;
INSERT INTO dc_buses SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_lines;
DROP TABLE dc_lines;
CREATE TABLE dc_lines (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    line dc_text NOT NULL,
    from_bus dc_text NOT NULL,
    to_bus dc_text NOT NULL CHECK (to_bus <> from_bus),
    reactance DOUBLE PRECISION NOT NULL,
    limit_mw DOUBLE PRECISION CHECK (limit_mw >= 0),
    emergency_limit_mw DOUBLE PRECISION CHECK (emergency_limit_mw >= 0),
    phase_shift_deg DOUBLE PRECISION,
    contingency BIGINT CHECK (contingency IN (0, 1)),
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, line)
) WITHOUT ROWID;
INSERT INTO dc_lines SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_links;
DROP TABLE dc_links;
CREATE TABLE dc_links (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    link dc_text NOT NULL,
    from_bus dc_text NOT NULL,
    to_bus dc_text NOT NULL CHECK (to_bus <> from_bus),
    limit_mw DOUBLE PRECISION NOT NULL CHECK (limit_mw >= 0),
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, link)
) WITHOUT ROWID;
INSERT INTO dc_links SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_units;
DROP TABLE dc_units;
CREATE TABLE dc_units (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    bus dc_text NOT NULL,
    min_mw DOUBLE PRECISION NOT NULL,
    max_mw DOUBLE PRECISION NOT NULL CHECK (max_mw >= min_mw),
    marginal_cost DOUBLE PRECISION NOT NULL,
    quadratic_cost DOUBLE PRECISION CHECK (quadratic_cost >= 0),
    no_load_cost DOUBLE PRECISION,
    startup_cost DOUBLE PRECISION CHECK (startup_cost >= 0),
    min_up_h DOUBLE PRECISION CHECK (min_up_h >= 0),
    min_down_h DOUBLE PRECISION CHECK (min_down_h >= 0),
    ramp_mw_per_h DOUBLE PRECISION CHECK (ramp_mw_per_h >= 0),
    ramp_up_mw_per_h DOUBLE PRECISION CHECK (ramp_up_mw_per_h >= 0),
    ramp_down_mw_per_h DOUBLE PRECISION CHECK (ramp_down_mw_per_h >= 0),
    startup_mw DOUBLE PRECISION CHECK (startup_mw >= 0),
    shutdown_mw DOUBLE PRECISION CHECK (shutdown_mw >= 0),
    must_run BIGINT CHECK (must_run IN (0, 1)),
    renewable BIGINT CHECK (renewable IN (0, 1)),
    initial_on_h DOUBLE PRECISION,
    initial_mw DOUBLE PRECISION,
    participant dc_text,
    fuel dc_text,
    fuel_price DOUBLE PRECISION CHECK (fuel_price >= 0),
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, unit)
) WITHOUT ROWID;
INSERT INTO dc_units SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_storage;
DROP TABLE dc_storage;
CREATE TABLE dc_storage (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    bus dc_text NOT NULL,
    charge_mw DOUBLE PRECISION NOT NULL CHECK (charge_mw >= 0),
    discharge_mw DOUBLE PRECISION NOT NULL CHECK (discharge_mw >= 0),
    capacity_mwh DOUBLE PRECISION NOT NULL CHECK (capacity_mwh >= 0),
    charge_efficiency DOUBLE PRECISION CHECK (charge_efficiency > 0 AND charge_efficiency <= 1),
    discharge_efficiency DOUBLE PRECISION CHECK (discharge_efficiency > 0 AND discharge_efficiency <= 1),
    discharge_cost DOUBLE PRECISION,
    initial_mwh DOUBLE PRECISION
        CHECK (initial_mwh >= 0 AND (period > 0 OR initial_mwh <= capacity_mwh)),
    final_mwh DOUBLE PRECISION
        CHECK (final_mwh >= 0 AND (period > 0 OR final_mwh <= capacity_mwh)),
    participant dc_text,
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, unit)
) WITHOUT ROWID;
INSERT INTO dc_storage SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_cost_curves;
DROP TABLE dc_cost_curves;
CREATE TABLE dc_cost_curves (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    output_mw DOUBLE PRECISION NOT NULL,
    cost_per_h DOUBLE PRECISION NOT NULL,
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, unit, output_mw)
) WITHOUT ROWID;
INSERT INTO dc_cost_curves SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_startup_costs;
DROP TABLE dc_startup_costs;
CREATE TABLE dc_startup_costs (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    off_h DOUBLE PRECISION NOT NULL CHECK (off_h >= 0),
    cost DOUBLE PRECISION NOT NULL CHECK (cost >= 0),
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, unit, off_h)
) WITHOUT ROWID;
INSERT INTO dc_startup_costs SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_reserve_products;
DROP TABLE dc_reserve_products;
CREATE TABLE dc_reserve_products (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    product dc_text NOT NULL,
    direction dc_text NOT NULL CHECK (direction IN ('up', 'down')),
    region dc_text,
    response_minutes DOUBLE PRECISION CHECK (response_minutes > 0),
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, product)
) WITHOUT ROWID;
INSERT INTO dc_reserve_products SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_reserve_offers;
DROP TABLE dc_reserve_offers;
CREATE TABLE dc_reserve_offers (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    product dc_text NOT NULL,
    max_mw DOUBLE PRECISION CHECK (max_mw >= 0),
    price DOUBLE PRECISION,
    period BIGINT NOT NULL DEFAULT 0 CHECK (period >= 0),
    PRIMARY KEY (part_id, period, unit, product)
) WITHOUT ROWID;
INSERT INTO dc_reserve_offers SELECT *, 0 FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_availability;
DROP TABLE dc_availability;
CREATE TABLE dc_availability (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period > 0),
    unit dc_text NOT NULL,
    max_mw DOUBLE PRECISION NOT NULL,
    min_mw DOUBLE PRECISION CHECK (min_mw <= max_mw),
    must_run BIGINT CHECK (must_run IN (0, 1)),
    PRIMARY KEY (part_id, period, unit)
) WITHOUT ROWID;
INSERT INTO dc_availability SELECT * FROM dc_copied_rows;
DROP TABLE dc_copied_rows;
*/

ALTER TABLE dc_lines ADD COLUMN in_service BIGINT CHECK (in_service IN (0, 1));
ALTER TABLE dc_lines ADD COLUMN reverse_limit_mw DOUBLE PRECISION
    CHECK (reverse_limit_mw >= -limit_mw);
ALTER TABLE dc_links ADD COLUMN in_service BIGINT CHECK (in_service IN (0, 1));
ALTER TABLE dc_links ADD COLUMN reverse_limit_mw DOUBLE PRECISION
    CHECK (reverse_limit_mw >= -limit_mw);
ALTER TABLE dc_links ADD COLUMN efficiency DOUBLE PRECISION CHECK (efficiency > 0);
ALTER TABLE dc_links ADD COLUMN tariff DOUBLE PRECISION;
ALTER TABLE dc_units ADD COLUMN shutdown_cost DOUBLE PRECISION CHECK (shutdown_cost >= 0);
ALTER TABLE dc_units ADD COLUMN co2_t_per_mwh DOUBLE PRECISION;
ALTER TABLE dc_units ADD COLUMN max_energy_mwh DOUBLE PRECISION CHECK (max_energy_mwh >= 0);
ALTER TABLE dc_units ADD COLUMN ramp_limits_start BIGINT CHECK (ramp_limits_start IN (0, 1));
ALTER TABLE dc_storage ADD COLUMN standing_loss DOUBLE PRECISION
    CHECK (standing_loss >= 0 AND standing_loss < 1);
ALTER TABLE dc_storage ADD COLUMN in_service BIGINT CHECK (in_service IN (0, 1));
ALTER TABLE dc_storage ADD COLUMN charge_cost DOUBLE PRECISION;
ALTER TABLE dc_storage ADD COLUMN min_mwh DOUBLE PRECISION CHECK (min_mwh BETWEEN 0 AND capacity_mwh);
ALTER TABLE dc_storage ADD COLUMN cyclic BIGINT CHECK (cyclic IN (0, 1));
ALTER TABLE dc_storage ADD COLUMN simultaneous BIGINT CHECK (simultaneous IN (0, 1));
ALTER TABLE dc_reserve_products ADD COLUMN offline BIGINT CHECK (offline IN (0, 1));
ALTER TABLE dc_reserve_products ADD COLUMN counts_toward dc_text;
ALTER TABLE dc_reserve_offers ADD COLUMN offline_mw DOUBLE PRECISION CHECK (offline_mw >= 0);
ALTER TABLE dc_dispatch ADD COLUMN co2_t DOUBLE PRECISION;
ALTER TABLE dc_markets ADD COLUMN carbon_price DOUBLE PRECISION NOT NULL DEFAULT 0
    CHECK (carbon_price >= 0);
ALTER TABLE dc_markets ADD COLUMN nonconvex_curves dc_text NOT NULL DEFAULT 'refuse'
    CHECK (nonconvex_curves IN ('refuse', 'envelope'));

CREATE TABLE dc_interfaces (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period >= 0),
    interface dc_text NOT NULL,
    line dc_text NOT NULL,
    limit_mw DOUBLE PRECISION NOT NULL,
    factor DOUBLE PRECISION,
    reverse_limit_mw DOUBLE PRECISION CHECK (reverse_limit_mw >= -limit_mw),
    penalty DOUBLE PRECISION CHECK (penalty > 0),
    PRIMARY KEY (part_id, period, interface, line)
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_inflows (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period > 0),
    unit dc_text NOT NULL,
    inflow_mw DOUBLE PRECISION NOT NULL CHECK (inflow_mw >= 0),
    PRIMARY KEY (part_id, period, unit)
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_energy_budgets (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    unit dc_text NOT NULL,
    first_day dc_text NOT NULL CHECK (first_day LIKE '____-__-__'),
    last_day dc_text NOT NULL CHECK (last_day >= first_day),
    max_mwh DOUBLE PRECISION NOT NULL CHECK (max_mwh >= 0),
    min_mwh DOUBLE PRECISION CHECK (min_mwh BETWEEN 0 AND max_mwh),
    PRIMARY KEY (part_id, unit, first_day, last_day)
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_emission_caps (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    first_day dc_text NOT NULL CHECK (first_day LIKE '____-__-__'),
    last_day dc_text NOT NULL CHECK (last_day >= first_day),
    cap_t DOUBLE PRECISION NOT NULL,
    region dc_text
);
CREATE UNIQUE INDEX dc_emission_caps_by_part
    ON dc_emission_caps (part_id, first_day, last_day, COALESCE(region, ''));

-- A period may last five minutes. Dropping these tables would delete all that refers to them, so
-- SQLite's checks are widened in the text of its schema, as its manual describes for ALTER TABLE.
/*postgres
ALTER TABLE dc_markets DROP CONSTRAINT dc_markets_period_minutes_check,
    ADD CHECK (period_minutes IN (5, 15, 30, 60));
ALTER TABLE dc_days DROP CONSTRAINT dc_days_period_minutes_check,
    ADD CHECK (period_minutes IN (5, 15, 30, 60));
*/
/*sqlite
PRAGMA writable_schema = ON;
UPDATE sqlite_master SET sql = replace(sql, 'IN (15, 30, 60)', 'IN (5, 15, 30, 60)')
WHERE type = 'table' AND name IN ('dc_markets', 'dc_days');
PRAGMA writable_schema = RESET;
*/
