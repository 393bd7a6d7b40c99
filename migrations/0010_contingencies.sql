-- A line's reactance may be 0, and its loss need not be secured. SQLite can drop a constraint only
-- with its table.
/*postgres
ALTER TABLE dc_lines DROP CONSTRAINT dc_lines_reactance_check;
*/
/*sqlite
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
    PRIMARY KEY (part_id, line)
) WITHOUT ROWID;
INSERT INTO dc_lines SELECT * FROM dc_copied_rows;
DROP TABLE dc_copied_rows;
*/
ALTER TABLE dc_lines ADD COLUMN contingency BIGINT CHECK (contingency IN (0, 1));
