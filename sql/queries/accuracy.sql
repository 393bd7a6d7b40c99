-- How well each day matches the published prices.
SELECT run, pricing, day, count(*) AS prices,
       count(CASE WHEN exact = 1 THEN 1 END) AS exact,
       count(CASE WHEN in_range = 1 THEN 1 END) AS in_range,
       round(CAST(avg(abs(error)) AS NUMERIC), 3) AS mean_error,
       round(CAST(avg(range_width) AS NUMERIC), 3) AS mean_range_width
FROM price_errors
GROUP BY run, pricing, day
ORDER BY run, pricing, day;
