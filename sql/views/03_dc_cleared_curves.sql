-- Each row of dc_order_groups with all that its orders share: their margin, the rule's price, and
-- what the run's scenario made of the curve as a whole. A long curve has its own margin, and the
-- mean price. A null key, as from NULLIF, spares the search for a row that cannot exist.
SELECT c.run, c.day, c.run_id, c.day_id, c.offered,
       CAST(c.minutes AS DOUBLE PRECISION) / 60 AS period_h,
       COALESCE(z.price_floor, c.price_floor) AS price_floor,
       COALESCE(z.price_cap, c.price_cap) AS price_cap, c.part_id, c.curve, c.period, c.zone,
       COALESCE(l.price, z.price) AS price, COALESCE(l.margin_price, z.margin_price) AS margin_price,
       COALESCE(l.sell_ratio, z.sell_ratio) AS sell_ratio,
       COALESCE(l.buy_ratio, z.buy_ratio) AS buy_ratio, z.repeated,
       COALESCE(e.volume_factor, 1) AS volume_factor, e.price_factor, e.price_shift
       /*postgres , random() AS fence */, c.first_period, c.extra_periods, c.minutes, c.pricing,
       c.is_money_stored, c.type, c.side, CASE c.side WHEN 'sell' THEN 1 ELSE -1 END AS sign,
       COALESCE(lp.price, p.price, l.price, z.price) AS rule_price, c.order_id, c.participant,
       c.order_price, c.offered_mw, c.stored_accepted_mw,
       CASE WHEN c.edits_single_orders = 1 THEN c.run_id END AS edited_run_id,
       CASE WHEN c.part_id IS NULL OR c.edits_single_orders = 1 OR e.price_factor <> 1
              OR e.price_shift <> 0 THEN 0 ELSE 1 END AS has_stored_prices
FROM dc_order_groups c CROSS JOIN dc_zone_results z
     LEFT JOIN dc_long_results l
     ON l.run_id = c.run_id AND l.day_id = c.day_id AND l.period = c.first_period AND l.zone = c.zone
        AND l.extra_periods = NULLIF(c.extra_periods, 0)
     LEFT JOIN dc_order_edits e
     ON e.run_id = c.run_id AND e.day_id = c.day_id AND e.part_id = c.part_id AND e.curve = c.curve
        AND e.step = 0
     LEFT JOIN dc_prices p
     ON p.run_id = c.run_id AND p.day_id = c.day_id AND p.period = c.first_period
        AND p.location = c.zone AND p.pricing = NULLIF(c.pricing, 'marginal')
     LEFT JOIN dc_long_prices lp
     ON lp.run_id = c.run_id AND lp.day_id = c.day_id AND lp.pricing = NULLIF(c.pricing, 'marginal')
        AND lp.period = c.first_period AND lp.zone = c.zone AND lp.extra_periods = c.extra_periods
WHERE z.run_id = c.run_id AND z.day_id = c.day_id AND z.period = c.first_period AND z.zone = c.zone
/*sqlite
UNION ALL
SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
       0, 0, 0, 0
WHERE 0
*/
