SELECT c.market, c.day, t.period, t.product, t.requirement_mw
FROM dc_current c CROSS JOIN dc_reserve_requirements t
WHERE t.part_id = c.part_id
