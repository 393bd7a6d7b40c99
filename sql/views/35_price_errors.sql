SELECT c.run, c.day, p.period, p.location, p.pricing, p.price, p.price_low, p.price_high,
       x.price AS published_price, p.price - x.price AS error
FROM dc_cleared c CROSS JOIN dc_parts part CROSS JOIN dc_published_prices x CROSS JOIN dc_prices p
WHERE part.day_id = c.day_id AND part.kind = 'published_prices' AND part.replaced = 0
  AND x.part_id = part.id
  AND p.run_id = c.run_id AND p.day_id = c.day_id AND p.period = x.period AND p.location = x.location
