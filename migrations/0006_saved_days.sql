-- Each day that a run has saved, under each pricing rule. A row stays when the day's results are
-- deleted, so that verify can tell a lost day from one that was never cleared.
CREATE TABLE dc_saved_days (
    run_id BIGINT NOT NULL REFERENCES dc_runs ON DELETE CASCADE,
    day_id BIGINT NOT NULL REFERENCES dc_days,
    pricing dc_text NOT NULL,
    PRIMARY KEY (run_id, day_id, pricing)
) /*sqlite WITHOUT ROWID */;

INSERT INTO dc_saved_days (run_id, day_id, pricing) SELECT run_id, day_id, pricing FROM dc_pricings;
