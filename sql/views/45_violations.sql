SELECT c.run, c.day, v.period, v.kind, v.location, NULLIF(v.outage, '') AS outage, v.mw,
       v.penalty, v.mw * v.penalty * c.period_h AS cost, c.period_h
FROM dc_cleared c CROSS JOIN dc_violations v
WHERE v.run_id = c.run_id AND v.day_id = c.day_id
