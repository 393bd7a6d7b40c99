SELECT c.market, c.day, t.bus, t.region, NULLIF(t.period, 0) AS for_period
FROM dc_held c CROSS JOIN dc_buses t
WHERE t.part_id = c.part_id
