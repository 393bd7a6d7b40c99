SELECT c.run, c.day, p.period, t.start_utc, p.location, p.pricing, p.price, p.price_low,
       p.price_high, p.energy_price, p.price - p.energy_price AS congestion_price
FROM dc_cleared c CROSS JOIN dc_periods t CROSS JOIN dc_prices p
WHERE t.day_id = c.day_id AND p.run_id = c.run_id AND p.day_id = c.day_id AND p.period = t.period
