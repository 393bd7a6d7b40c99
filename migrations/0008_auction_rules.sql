-- A part's rows count in periods of its own length; null for rows without periods. A day has the
-- shortest length of the parts that it is cleared from.
ALTER TABLE dc_parts ADD COLUMN period_minutes BIGINT CHECK (period_minutes > 0);
UPDATE dc_parts SET period_minutes = (SELECT d.period_minutes FROM dc_days d WHERE d.id = day_id)
WHERE last_period > 0;

ALTER TABLE dc_markets ADD COLUMN exclusive_groups dc_text NOT NULL DEFAULT 'one'
    CHECK (exclusive_groups IN ('one', 'ratio-sum'));
ALTER TABLE dc_markets ADD COLUMN curtailment dc_text NOT NULL DEFAULT 'welfare'
    CHECK (curtailment IN ('welfare', 'shared'));

-- A capacity may be negative, and a line's name is part of its key. A block may have several rows
-- for the same periods, one for each parent. SQLite can drop a constraint only with its table.
/*postgres
ALTER TABLE dc_capacities DROP CONSTRAINT dc_capacities_pkey,
    DROP CONSTRAINT dc_capacities_capacity_mw_check;
ALTER TABLE dc_blocks DROP CONSTRAINT dc_blocks_pkey;
*/
/*sqlite
CREATE TABLE dc_copied_rows AS SELECT * FROM dc_capacities;
DROP TABLE dc_capacities;
CREATE TABLE dc_capacities (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period > 0),
    from_zone dc_text NOT NULL,
    to_zone dc_text NOT NULL CHECK (to_zone <> from_zone),
    capacity_mw DOUBLE PRECISION NOT NULL
);
INSERT INTO dc_capacities SELECT * FROM dc_copied_rows;
DROP TABLE dc_copied_rows;

CREATE TABLE dc_copied_rows AS SELECT * FROM dc_blocks;
DROP TABLE dc_blocks;
CREATE TABLE dc_blocks (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    first_period BIGINT NOT NULL CHECK (first_period > 0),
    last_period BIGINT NOT NULL CHECK (last_period >= first_period),
    order_id dc_text NOT NULL,
    zone dc_text NOT NULL,
    side dc_text NOT NULL CHECK (side IN ('buy', 'sell')),
    participant dc_text,
    price DOUBLE PRECISION NOT NULL,
    quantity_mw DOUBLE PRECISION NOT NULL CHECK (quantity_mw >= 0),
    min_ratio DOUBLE PRECISION CHECK (min_ratio BETWEEN 0 AND 1),
    parent dc_text,
    exclusive_group dc_text,
    published_status dc_text
);
INSERT INTO dc_blocks SELECT * FROM dc_copied_rows;
DROP TABLE dc_copied_rows;
*/

ALTER TABLE dc_capacities ADD COLUMN line dc_text;
ALTER TABLE dc_capacities ADD COLUMN loss DOUBLE PRECISION CHECK (loss >= 0 AND loss < 1);
ALTER TABLE dc_capacities ADD COLUMN tariff DOUBLE PRECISION CHECK (tariff >= 0);
ALTER TABLE dc_capacities ADD COLUMN ramp_mw_per_h DOUBLE PRECISION CHECK (ramp_mw_per_h >= 0);
CREATE UNIQUE INDEX dc_capacities_by_part
    ON dc_capacities (part_id, period, from_zone, to_zone, COALESCE(line, ''));
CREATE UNIQUE INDEX dc_blocks_by_part
    ON dc_blocks (part_id, order_id, first_period, COALESCE(parent, ''));

CREATE TABLE dc_zones (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    zone dc_text NOT NULL,
    price_floor DOUBLE PRECISION,
    price_cap DOUBLE PRECISION CHECK (price_cap > price_floor),
    PRIMARY KEY (part_id, zone)
) /*sqlite WITHOUT ROWID */;

-- Period 0 stands for every period.
CREATE TABLE dc_net_position_limits (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period >= 0),
    zone dc_text NOT NULL,
    min_mw DOUBLE PRECISION,
    max_mw DOUBLE PRECISION CHECK (max_mw >= min_mw),
    ramp_mw_per_h DOUBLE PRECISION CHECK (ramp_mw_per_h >= 0),
    PRIMARY KEY (part_id, period, zone)
) /*sqlite WITHOUT ROWID */;
