-- Accepted volume is the volume in play, times the share of it that the margin price reaches, times
-- the side's ratio where that share is tied at the margin.
SELECT run, day, period, order_id, zone, side, COALESCE(participant, order_id) AS participant,
       offered_mw,
       (offered_mw - withdrawn_mw)
       * CASE WHEN order_price_end IS NULL
              THEN CASE WHEN order_price = margin_price THEN 1
                        WHEN (order_price < margin_price) = (side = 'sell') THEN 1 ELSE 0 END
              WHEN (margin_price - order_price) / (order_price_end - order_price) <= 0 THEN 0
              WHEN (margin_price - order_price) / (order_price_end - order_price) >= 1 THEN 1
              ELSE (margin_price - order_price) / (order_price_end - order_price) END
       * CASE WHEN side = 'sell'
              THEN CASE WHEN margin_price = price_floor
                          OR (margin_price = order_price AND order_price_end IS NULL)
                        THEN sell_ratio ELSE 1 END
              ELSE CASE WHEN margin_price = price_cap
                          OR (margin_price = order_price AND order_price_end IS NULL)
                        THEN buy_ratio ELSE 1 END END AS accepted_mw,
       price, order_price, order_price_end, withdrawn_mw, period_h, run_id, day_id, price_floor,
       price_cap, repeated /*postgres , random() AS fence */, first_period, extra_periods
FROM dc_cleared_orders
