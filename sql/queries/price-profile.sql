-- Mean price by period of the day.
SELECT run, pricing, location, period, round(CAST(avg(price) AS NUMERIC), 2) AS mean_price
FROM prices
GROUP BY run, pricing, location, period
ORDER BY run, pricing, location, period;
