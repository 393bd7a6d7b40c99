SELECT c.market, c.day, t.period, t.from_zone, t.to_zone, t.flow_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_published_flows t
WHERE t.part_id = c.part_id
