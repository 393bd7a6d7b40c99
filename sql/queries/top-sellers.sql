-- The twenty participants who sell the most, with the price they capture.
WITH sales AS MATERIALIZED (
    SELECT run, participant, accepted_mw * period_h AS mwh, price FROM order_results WHERE side = 'sell')
SELECT run, participant, round(CAST(sum(mwh) AS NUMERIC), 1) AS sold_mwh,
       round(CAST(sum(mwh * price) AS NUMERIC), 2) AS revenue,
       round(CAST(sum(mwh * price) / sum(mwh) AS NUMERIC), 2) AS captured_price
FROM sales
WHERE mwh > 0
GROUP BY run, participant
ORDER BY sold_mwh DESC, run, participant
LIMIT 20;
