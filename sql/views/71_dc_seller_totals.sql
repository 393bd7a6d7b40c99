-- What each owner offered and sold in a period. The window is there for the reason given in
-- settlements.
SELECT /*sqlite DISTINCT */ run, day, period, participant,
       MAX(period_h) /*sqlite OVER own */ AS period_h,
       SUM(offered_mw) /*sqlite OVER own */ AS offered_mw, SUM(sold_mw) /*sqlite OVER own */ AS sold_mw
FROM dc_sellers
/*sqlite WINDOW own AS (PARTITION BY run, day, period, participant) */
/*postgres GROUP BY run, day, period, participant */
