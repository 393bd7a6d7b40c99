SELECT c.run, c.day, r.period, r.product, r.pricing, r.price, r.requirement_mw, c.period_h
FROM dc_cleared c CROSS JOIN dc_reserve_prices r
WHERE r.run_id = c.run_id AND r.day_id = c.day_id
