SELECT c.market, c.day, t.period, t.unit, t.inflow_mw
FROM dc_current c CROSS JOIN dc_inflows t
WHERE t.part_id = c.part_id
