SELECT c.run, c.day, r.period, r.unit, r.product, r.reserve_mw, c.period_h
FROM dc_cleared c CROSS JOIN dc_reserve_results r
WHERE r.run_id = c.run_id AND r.day_id = c.day_id
