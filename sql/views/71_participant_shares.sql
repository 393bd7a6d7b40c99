SELECT run, day, period, participant, offered_mw, sold_mw,
       sold_mw / NULLIF(all_sold_mw, 0) AS market_share,
       (all_offered_mw - offered_mw) / NULLIF(all_sold_mw, 0) AS residual_supply_index,
       CASE WHEN all_offered_mw - offered_mw < all_sold_mw - 1e-6 THEN 1 ELSE 0 END AS pivotal, period_h
FROM (SELECT run, day, period, period_h, participant, offered_mw, sold_mw,
             SUM(offered_mw) OVER together AS all_offered_mw, SUM(sold_mw) OVER together AS all_sold_mw
      FROM dc_seller_totals WINDOW together AS (PARTITION BY run, day, period)) s
