-- How well each day matches the published prices.
SELECT run, pricing, day, count(*) AS prices,
       count(CASE WHEN abs(error) <= 0.0100001 THEN 1 END) AS exact,
       count(CASE WHEN published_price BETWEEN price_low - 0.005 AND price_high + 0.005 THEN 1 END)
           AS in_range,
       round(CAST(avg(abs(error)) AS NUMERIC), 3) AS mean_error
FROM price_errors
GROUP BY run, pricing, day
ORDER BY run, pricing, day;
