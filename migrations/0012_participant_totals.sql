-- What each participant's simple orders come to in a day. A day has these rows only if they are far
-- fewer than its orders. For any other day, and for earlier runs, the views work them out.
CREATE TABLE dc_participant_totals (
    run_id BIGINT NOT NULL,
    day_id BIGINT NOT NULL,
    pricing dc_text NOT NULL,
    participant dc_text NOT NULL,
    energy_mwh DOUBLE PRECISION NOT NULL,
    energy_revenue DOUBLE PRECISION NOT NULL,
    cost DOUBLE PRECISION NOT NULL,
    make_whole DOUBLE PRECISION NOT NULL,
    lost_opportunity DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (run_id, day_id, pricing, participant),
    FOREIGN KEY (run_id, day_id) REFERENCES dc_run_days ON DELETE CASCADE
        DEFERRABLE INITIALLY DEFERRED
) /*sqlite WITHOUT ROWID */;
