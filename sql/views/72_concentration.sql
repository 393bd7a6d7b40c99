SELECT run, day, period, sellers, 10000 * squares / NULLIF(sold_mw * sold_mw, 0) AS hhi,
       most_sold_mw / NULLIF(sold_mw, 0) AS largest_share,
       (offered_mw - most_offered_mw) / NULLIF(sold_mw, 0) AS least_residual_supply_index
FROM (SELECT /*sqlite DISTINCT */ run, day, period,
             COUNT(CASE WHEN sold_mw > 0 THEN 1 END) /*sqlite OVER together */ AS sellers,
             SUM(sold_mw * sold_mw) /*sqlite OVER together */ AS squares,
             SUM(sold_mw) /*sqlite OVER together */ AS sold_mw,
             MAX(sold_mw) /*sqlite OVER together */ AS most_sold_mw,
             SUM(offered_mw) /*sqlite OVER together */ AS offered_mw,
             MAX(offered_mw) /*sqlite OVER together */ AS most_offered_mw
      FROM dc_seller_totals
      /*sqlite WINDOW together AS (PARTITION BY run, day, period) */
      /*postgres GROUP BY run, day, period */) summed
