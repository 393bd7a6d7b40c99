SELECT c.run, c.day, z.period, z.zone, z.price, z.sold_mw, z.bought_mw, z.curtailed_mw, c.period_h
FROM dc_cleared c CROSS JOIN dc_zone_results z
WHERE z.run_id = c.run_id AND z.day_id = c.day_id
