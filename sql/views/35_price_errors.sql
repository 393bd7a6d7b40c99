-- The one definition of "exact" and "in range". The prices from `lowest` to `highest` round to the
-- published one. A half rounds away from zero, whichever way its binary fraction falls.
-- Where the published periods have another length than the day's, the shorter ones are averaged.
SELECT run, day, period, location, pricing, price, price_low, price_high, published_price, error,
       price_step,
       CASE WHEN price BETWEEN lowest AND highest THEN 1 ELSE 0 END AS exact,
       CASE WHEN price BETWEEN lowest AND highest OR (price_low <= highest AND price_high >= lowest)
            THEN 1 ELSE 0 END AS in_range,
       price_high - price_low AS range_width
FROM (SELECT paired.*, price - published_price AS error,
             published_price - price_step * CASE WHEN published_price > 0 THEN 0.5001 ELSE 0.4999 END
                 AS lowest,
             published_price + price_step * CASE WHEN published_price < 0 THEN 0.5001 ELSE 0.4999 END
                 AS highest
      FROM (SELECT c.run, c.day, p.period, p.location, p.pricing, p.price, p.price_low,
                   p.price_high, x.price AS published_price, i.price_step
            FROM dc_cleared c CROSS JOIN dc_parts part CROSS JOIN dc_imports i
                 CROSS JOIN dc_published_prices x CROSS JOIN dc_prices p
            WHERE part.day_id = c.day_id AND part.kind = 'published_prices' AND part.replaced = 0
              AND part.period_minutes = c.period_h * 60
              AND i.id = part.import_id AND x.part_id = part.id
              AND p.run_id = c.run_id AND p.day_id = c.day_id AND p.period = x.period
              AND p.location = x.location
            UNION ALL
            SELECT c.run, c.day, MIN(p.period), p.location, p.pricing, AVG(p.price),
                   AVG(p.price_low), AVG(p.price_high), AVG(x.price), MAX(i.price_step)
            FROM dc_cleared c CROSS JOIN dc_days d CROSS JOIN dc_parts part CROSS JOIN dc_imports i
                 CROSS JOIN dc_published_prices x CROSS JOIN dc_prices p
            WHERE d.id = c.day_id AND part.day_id = c.day_id AND part.kind = 'published_prices'
              AND part.replaced = 0 AND part.period_minutes <> d.period_minutes
              AND i.id = part.import_id AND x.part_id = part.id
              AND p.run_id = c.run_id AND p.day_id = c.day_id AND p.location = x.location
              AND p.period BETWEEN (x.period - 1) * part.period_minutes / d.period_minutes + 1
                               AND (x.period * part.period_minutes - 1) / d.period_minutes + 1
            GROUP BY c.run, c.day, p.location, p.pricing, part.period_minutes, d.period_minutes,
                     (x.period - 1) * part.period_minutes / d.period_minutes
            HAVING COUNT(*) = part.period_minutes / d.period_minutes
                              + d.period_minutes / part.period_minutes) paired) compared
