SELECT c.market, c.day, t.period, t.bus, t.demand_mw
FROM dc_current c CROSS JOIN dc_demand t
WHERE t.part_id = c.part_id
