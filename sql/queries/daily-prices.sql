-- Mean, lowest and highest price of each day and location.
SELECT run, pricing, day, location, round(CAST(avg(price) AS NUMERIC), 2) AS mean_price,
       min(price) AS lowest, max(price) AS highest
FROM prices
GROUP BY run, pricing, day, location
ORDER BY run, pricing, day, location;
