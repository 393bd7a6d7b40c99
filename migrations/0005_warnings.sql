-- Doubts about a market's inputs. The market is held by name, since a file may be refused before
-- its market exists. A doubt about a file's content has a row for each part of that file, and lasts
-- as long as those do. Null days: every day.
CREATE TABLE dc_warnings (
    market dc_text NOT NULL,
    cause dc_text NOT NULL,
    file dc_text,
    first_day dc_text,
    last_day dc_text,
    message dc_text NOT NULL,
    part_id BIGINT REFERENCES dc_parts ON DELETE CASCADE,
    sha256 dc_text
);
CREATE INDEX dc_warnings_by_part ON dc_warnings (part_id);

-- Those that concerned a run's days when it was last replayed.
CREATE TABLE dc_run_warnings (
    run_id BIGINT NOT NULL REFERENCES dc_runs ON DELETE CASCADE,
    cause dc_text NOT NULL,
    file dc_text,
    first_day dc_text,
    last_day dc_text,
    message dc_text NOT NULL
);
CREATE INDEX dc_run_warnings_by_run ON dc_run_warnings (run_id);

-- What reading a file came to, so that it need not be parsed again. The fingerprint covers its bytes
-- and all that decides how they are read. A part either holds its rows or was needed to read them;
-- when one is replaced, all rows of the fingerprint go.
CREATE TABLE dc_readings (
    fingerprint dc_text NOT NULL,
    part_id BIGINT NOT NULL REFERENCES dc_parts ON DELETE CASCADE,
    holds_rows BIGINT NOT NULL CHECK (holds_rows IN (0, 1)),
    PRIMARY KEY (fingerprint, part_id)
) /*sqlite WITHOUT ROWID */;
CREATE INDEX dc_readings_by_part ON dc_readings (part_id);
