-- Each simple order as a run's day had it, with its margin.
SELECT c.run, c.day, c.period, o.order_id, c.zone, o.side, o.participant,
       o.quantity_mw * COALESCE(e.volume_factor, c.volume_factor, 1) AS offered_mw,
       o.withdrawn_mw * (1 - c.offered) * COALESCE(e.volume_factor, c.volume_factor, 1)
           AS withdrawn_mw,
       COALESCE(o.price * e.price_factor + e.price_shift, o.price * c.price_factor + c.price_shift,
                o.price) AS order_price,
       CASE WHEN o.price_end IS NOT NULL AND COALESCE(e.price_factor, c.price_factor, 1) > 0
            THEN COALESCE(o.price_end * e.price_factor + e.price_shift,
                          o.price_end * c.price_factor + c.price_shift, o.price_end) END
           AS order_price_end,
       c.period_h, c.run_id, c.day_id, c.price_floor, c.price_cap, c.price, c.margin_price,
       c.sell_ratio, c.buy_ratio, c.repeated /*postgres , random() AS fence */,
       c.first_period, c.extra_periods
FROM dc_cleared_curves c CROSS JOIN dc_order_rows o
     LEFT JOIN dc_order_edits e
     ON e.run_id = c.run_id AND e.day_id = c.day_id AND e.part_id = c.part_id AND e.curve = c.curve
        AND e.step = o.step
WHERE o.part_id = c.part_id AND o.curve = c.curve
  AND COALESCE(e.volume_factor, c.volume_factor, 1) > 0
UNION ALL
SELECT c.run, c.day, a.period, a.order_id, a.zone, a.side, a.participant, a.quantity_mw, 0.0, a.price,
       NULL, c.period_h, c.run_id, c.day_id, COALESCE(z.price_floor, c.price_floor),
       COALESCE(z.price_cap, c.price_cap), z.price, z.margin_price, z.sell_ratio, z.buy_ratio,
       z.repeated /*postgres , random() */, a.period, 0
FROM dc_cleared c CROSS JOIN dc_added_orders a CROSS JOIN dc_zone_results z
WHERE a.run_id = c.run_id AND a.day_id = c.day_id
  AND z.run_id = a.run_id AND z.day_id = a.day_id AND z.period = a.period AND z.zone = a.zone
