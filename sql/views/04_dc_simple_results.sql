-- A simple order's accepted volume is its volume in play, times the share of it that the margin
-- price reaches, times the side's ratio where that share is tied at the margin. Every order is tied
-- at a margin that is the floor of a sale, or the cap of a purchase.
SELECT run, day, period, order_id, zone, side, COALESCE(participant, order_id) AS participant,
       offered_mw,
       CASE WHEN stored_accepted_mw IS NOT NULL THEN stored_accepted_mw
            WHEN order_price_end IS NOT NULL
            THEN (offered_mw - withdrawn_mw) * /*sqlite max(min(share, 1), 0) */
                 /*postgres greatest(least(share, 1), 0) */ * limit_ratio
            WHEN sign * (margin_price - order_price) < 0 THEN 0.0
            WHEN order_price = margin_price THEN (offered_mw - withdrawn_mw) * ratio
            ELSE (offered_mw - withdrawn_mw) * limit_ratio END AS accepted_mw,
       price, order_price, order_price_end, withdrawn_mw, period_h, run_id, day_id, price_floor,
       price_cap, repeated /*postgres , random() AS fence */, first_period, extra_periods, pricing,
       is_money_stored, type, sign, rule_price
FROM (SELECT o.*, (margin_price - order_price) / (order_price_end - order_price) AS share,
             CASE sign WHEN 1 THEN sell_ratio ELSE buy_ratio END AS ratio,
             CASE WHEN sign = 1 AND margin_price = price_floor THEN sell_ratio
                  WHEN sign = -1 AND margin_price = price_cap THEN buy_ratio ELSE 1 END AS limit_ratio
      FROM dc_cleared_orders o) reached
