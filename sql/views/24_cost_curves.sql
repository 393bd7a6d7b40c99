SELECT c.market, c.day, t.unit, t.output_mw, t.cost_per_h, NULLIF(t.period, 0) AS for_period
FROM dc_held c CROSS JOIN dc_cost_curves t
WHERE t.part_id = c.part_id
