-- A zone has a shadow price only where its price is held at a floor or a cap, and a floor and a cap
-- only on a day on which some zone has its own.
ALTER TABLE dc_zone_results ADD COLUMN shadow_price DOUBLE PRECISION;
ALTER TABLE dc_zone_results ADD COLUMN price_floor DOUBLE PRECISION;
ALTER TABLE dc_zone_results ADD COLUMN price_cap DOUBLE PRECISION;
ALTER TABLE dc_point_zone_results ADD COLUMN shadow_price DOUBLE PRECISION;
ALTER TABLE dc_point_zone_results ADD COLUMN price_floor DOUBLE PRECISION;
ALTER TABLE dc_point_zone_results ADD COLUMN price_cap DOUBLE PRECISION;

-- Null but for an auction's lines, and for those of earlier runs.
ALTER TABLE dc_flows ADD COLUMN loss_mw DOUBLE PRECISION;
ALTER TABLE dc_flows ADD COLUMN tariff_paid DOUBLE PRECISION;
ALTER TABLE dc_flows ADD COLUMN congestion_rent DOUBLE PRECISION;
ALTER TABLE dc_point_flows ADD COLUMN loss_mw DOUBLE PRECISION;
ALTER TABLE dc_point_flows ADD COLUMN tariff_paid DOUBLE PRECISION;
ALTER TABLE dc_point_flows ADD COLUMN congestion_rent DOUBLE PRECISION;

-- Each of the order's steps lasts this many of the day's periods after its first.
ALTER TABLE dc_order_verdicts ADD COLUMN extra_periods BIGINT NOT NULL DEFAULT 0;
ALTER TABLE dc_point_order_verdicts ADD COLUMN extra_periods BIGINT NOT NULL DEFAULT 0;

-- The margin of the orders that last from `period` through extra_periods more, and their mean price.
CREATE TABLE dc_long_results (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    period BIGINT NOT NULL,
    zone dc_text NOT NULL,
    extra_periods BIGINT NOT NULL,
    price DOUBLE PRECISION NOT NULL,
    margin_price DOUBLE PRECISION NOT NULL,
    sell_ratio DOUBLE PRECISION NOT NULL CHECK (sell_ratio BETWEEN 0 AND 1),
    buy_ratio DOUBLE PRECISION NOT NULL CHECK (buy_ratio BETWEEN 0 AND 1),
    PRIMARY KEY (run_id, day_id, period, zone, extra_periods),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_point_long_results (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    point BIGINT NOT NULL,
    period BIGINT NOT NULL,
    zone dc_text NOT NULL,
    extra_periods BIGINT NOT NULL,
    price DOUBLE PRECISION NOT NULL,
    margin_price DOUBLE PRECISION NOT NULL,
    sell_ratio DOUBLE PRECISION NOT NULL CHECK (sell_ratio BETWEEN 0 AND 1),
    buy_ratio DOUBLE PRECISION NOT NULL CHECK (buy_ratio BETWEEN 0 AND 1),
    PRIMARY KEY (run_id, day_id, point, period, zone, extra_periods),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;

-- Their mean price under each rule but the marginal one.
CREATE TABLE dc_long_prices (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    pricing dc_text NOT NULL,
    period BIGINT NOT NULL,
    zone dc_text NOT NULL,
    extra_periods BIGINT NOT NULL,
    price DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, pricing, period, zone, extra_periods),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;

-- The ramps and net-position limits that have a shadow price.
CREATE TABLE dc_side_limits (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    period BIGINT NOT NULL,
    line dc_text NOT NULL,
    shadow_price DOUBLE PRECISION NOT NULL CHECK (shadow_price > 0),
    room_mw DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, period, line),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_point_side_limits (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    point BIGINT NOT NULL,
    period BIGINT NOT NULL,
    line dc_text NOT NULL,
    shadow_price DOUBLE PRECISION NOT NULL CHECK (shadow_price > 0),
    room_mw DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, point, period, line),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;

-- A replay asks which days have ramps.
CREATE INDEX dc_capacities_with_ramps ON dc_capacities (part_id) WHERE ramp_mw_per_h IS NOT NULL;
