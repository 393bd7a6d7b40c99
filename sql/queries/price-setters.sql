-- The twenty participants whose orders are most often partly accepted, and so set the price.
SELECT run, participant, side, count(*) AS orders,
       round(CAST(avg(price) AS NUMERIC), 2) AS mean_price
FROM order_results
WHERE accepted_mw BETWEEN 0.01 AND offered_mw - withdrawn_mw - 0.01
  AND accepted_mw NOT IN (0.01, offered_mw - withdrawn_mw - 0.01)
GROUP BY run, participant, side
ORDER BY orders DESC, run, participant, side
LIMIT 20;
