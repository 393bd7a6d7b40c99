-- An exchange's own what-if prices, and its totals of offered and matched blocks.
CREATE TABLE dc_published_what_ifs (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period > 0),
    location dc_text NOT NULL,
    shift_mw DOUBLE PRECISION NOT NULL,
    price DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (part_id, period, location, shift_mw)
) /*sqlite WITHOUT ROWID */;

CREATE TABLE dc_block_totals (
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    period BIGINT NOT NULL CHECK (period > 0),
    zone dc_text NOT NULL,
    side dc_text NOT NULL CHECK (side IN ('buy', 'sell')),
    offered_mw DOUBLE PRECISION NOT NULL,
    matched_mw DOUBLE PRECISION NOT NULL CHECK (matched_mw >= 0 AND matched_mw <= offered_mw),
    PRIMARY KEY (part_id, period, zone, side)
) /*sqlite WITHOUT ROWID */;

-- These files now give block totals too, so another import of one must read it again.
DELETE FROM dc_readings WHERE part_id IN (
    SELECT p.id FROM dc_parts p JOIN dc_imports i ON i.id = p.import_id
    WHERE i.format IN ('jepx-summary', 'henex-blocks'));
