SELECT c.market, c.day, t.unit, t.off_h, t.cost, NULLIF(t.period, 0) AS for_period
FROM dc_held c CROSS JOIN dc_startup_costs t
WHERE t.part_id = c.part_id
