-- Each run's days, welfare, largest gap and time.
SELECT run, market, count(*) AS days, count(CASE WHEN status <> 'optimal' THEN 1 END) AS not_optimal,
       round(CAST(sum(welfare) AS NUMERIC), 2) AS welfare, max(gap) AS largest_gap,
       round(CAST(sum(seconds) AS NUMERIC), 2) AS seconds
FROM run_days
GROUP BY run, market
ORDER BY run;
