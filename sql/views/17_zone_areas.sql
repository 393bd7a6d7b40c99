SELECT c.market, c.day, t.period, t.area, t.zone, c.period_minutes
FROM dc_current c CROSS JOIN dc_zone_areas t
WHERE t.part_id = c.part_id
