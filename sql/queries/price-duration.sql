-- The price duration curve, in twentieths of the periods from the dearest down.
SELECT run, pricing, location, twentieth * 5 AS percent_of_periods, min(price) AS price_at_least
FROM (SELECT run, pricing, location, price,
             ntile(20) OVER (PARTITION BY run, pricing, location ORDER BY price DESC) AS twentieth
      FROM prices) ranked
GROUP BY run, pricing, location, twentieth
ORDER BY run, pricing, location, twentieth;
