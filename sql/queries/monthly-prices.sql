-- Mean price of each month and location, and the periods at or below zero.
SELECT run, pricing, substr(day, 1, 7) AS month, location,
       round(CAST(avg(price) AS NUMERIC), 2) AS mean_price,
       round(CAST(min(price) AS NUMERIC), 2) AS lowest,
       round(CAST(max(price) AS NUMERIC), 2) AS highest,
       count(CASE WHEN price <= 0 THEN 1 END) AS periods_at_or_below_zero
FROM prices
GROUP BY run, pricing, substr(day, 1, 7), location
ORDER BY run, pricing, month, location;
