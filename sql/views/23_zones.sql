SELECT c.market, c.day, t.zone, t.price_floor, t.price_cap
FROM dc_held c CROSS JOIN dc_zones t
WHERE t.part_id = c.part_id
