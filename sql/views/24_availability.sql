SELECT c.market, c.day, t.period, t.unit, t.max_mw, t.min_mw, t.must_run
FROM dc_current c CROSS JOIN dc_availability t
WHERE t.part_id = c.part_id
