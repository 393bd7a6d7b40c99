SELECT c.market, c.day, t.link, t.from_bus, t.to_bus, t.limit_mw
FROM dc_held c CROSS JOIN dc_links t
WHERE t.part_id = c.part_id
