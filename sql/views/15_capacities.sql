SELECT c.market, c.day, t.period, t.from_zone, t.to_zone, t.capacity_mw, t.line, t.loss, t.tariff,
       t.ramp_mw_per_h, c.period_minutes
FROM dc_current c CROSS JOIN dc_capacities t
WHERE t.part_id = c.part_id
