-- Each curve of simple orders that a run's day was cleared from, with its margin and with what the
-- run's scenario made of it as a whole. `period` and period_h are the curve's own; first_period and
-- extra_periods count in the day's periods. A long curve has its own margin, and the mean price.
-- The empty SELECT is a fence for SQLite, which would otherwise work out these columns for each order.
SELECT c.run, c.day, c.run_id, c.day_id, c.offered, c.period_h,
       COALESCE(z.price_floor, c.price_floor) AS price_floor,
       COALESCE(z.price_cap, c.price_cap) AS price_cap, c.part_id, c.curve, c.period, c.zone,
       COALESCE(l.price, z.price) AS price, COALESCE(l.margin_price, z.margin_price) AS margin_price,
       COALESCE(l.sell_ratio, z.sell_ratio) AS sell_ratio,
       COALESCE(l.buy_ratio, z.buy_ratio) AS buy_ratio, z.repeated, e.volume_factor, e.price_factor,
       e.price_shift /*postgres , random() AS fence */, c.first_period, c.extra_periods
FROM (SELECT c.run, c.day, c.run_id, c.day_id, c.offered,
             CAST(p.period_minutes AS DOUBLE PRECISION) / 60 AS period_h, c.price_floor, c.price_cap,
             v.part_id, v.curve, v.period, v.zone,
             (v.period - 1) * (p.period_minutes / c.period_minutes) + 1 AS first_period,
             p.period_minutes / c.period_minutes - 1 AS extra_periods
             /*postgres , random() AS fence */
      FROM dc_cleared c CROSS JOIN dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_curves v
      WHERE rp.run_id = c.run_id AND rp.day_id = c.day_id AND p.id = rp.part_id
        AND v.part_id = rp.part_id) c
     CROSS JOIN dc_zone_results z
     LEFT JOIN dc_long_results l
     ON l.run_id = c.run_id AND l.day_id = c.day_id AND l.period = c.first_period AND l.zone = c.zone
        AND l.extra_periods = c.extra_periods
     LEFT JOIN dc_order_edits e
     ON e.run_id = c.run_id AND e.day_id = c.day_id AND e.part_id = c.part_id AND e.curve = c.curve
        AND e.step = 0
WHERE z.run_id = c.run_id AND z.day_id = c.day_id AND z.period = c.first_period AND z.zone = c.zone
/*sqlite UNION ALL SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 WHERE 0 */
