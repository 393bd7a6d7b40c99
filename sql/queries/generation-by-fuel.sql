-- A pool's output and its cost, by month and by the fuel that each unit now states.
SELECT d.run, substr(d.day, 1, 7) AS month, COALESCE(dated.fuel, undated.fuel, 'other') AS fuel,
       round(CAST(sum(d.output_mwh) AS NUMERIC), 1) AS output_mwh,
       round(CAST(sum(d.cost) AS NUMERIC), 2) AS cost
FROM (SELECT run, day, unit, sum(output_mw * period_h) AS output_mwh, sum(cost + startup_cost) AS cost
      FROM dispatch GROUP BY run, day, unit) d
JOIN runs r ON r.run = d.run
LEFT JOIN units dated ON dated.market = r.market AND dated.unit = d.unit AND dated.day = d.day
LEFT JOIN units undated ON undated.market = r.market AND undated.unit = d.unit AND undated.day IS NULL
GROUP BY 1, 2, 3
ORDER BY 1, 2, 3;
