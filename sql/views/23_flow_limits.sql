SELECT c.market, c.day, t.period, t.line, t.zone, t.shift_factor, t.margin_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_flow_limits t
WHERE t.part_id = c.part_id
