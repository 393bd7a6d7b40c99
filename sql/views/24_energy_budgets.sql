SELECT c.market, c.day, t.unit, t.first_day, t.last_day, t.max_mwh, t.min_mwh
FROM dc_held c CROSS JOIN dc_energy_budgets t
WHERE t.part_id = c.part_id
