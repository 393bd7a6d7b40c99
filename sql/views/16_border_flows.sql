SELECT c.market, c.day, t.period, t.zone, t.external_zone, t.export_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_border_flows t
WHERE t.part_id = c.part_id
