-- The twenty participants who sell the most, with the price they capture.
SELECT run, participant, round(CAST(sum(accepted_mw * period_h) AS NUMERIC), 1) AS sold_mwh,
       round(CAST(sum(accepted_mw * period_h * price) AS NUMERIC), 2) AS revenue,
       round(CAST(sum(accepted_mw * period_h * price) / sum(accepted_mw * period_h) AS NUMERIC), 2)
           AS captured_price
FROM order_results
WHERE side = 'sell' AND accepted_mw > 0
GROUP BY run, participant
ORDER BY sold_mwh DESC, run, participant
LIMIT 20;
