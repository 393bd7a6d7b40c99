-- A pool's shortages, surpluses and overloads, by place.
SELECT run, kind, location, count(*) AS violations, round(CAST(max(mw) AS NUMERIC), 2) AS largest_mw,
       round(CAST(sum(mw * period_h) AS NUMERIC), 2) AS mwh,
       round(CAST(sum(cost) AS NUMERIC), 2) AS cost
FROM violations
GROUP BY run, kind, location
ORDER BY run, kind, location;
