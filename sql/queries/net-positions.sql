-- Energy sold and bought in each zone, by day.
SELECT run, day, zone, round(CAST(sum(sold_mw * period_h) AS NUMERIC), 1) AS sold_mwh,
       round(CAST(sum(bought_mw * period_h) AS NUMERIC), 1) AS bought_mwh,
       round(CAST(sum((sold_mw - bought_mw) * period_h) AS NUMERIC), 1) AS net_export_mwh
FROM zone_results
GROUP BY run, day, zone
ORDER BY run, day, zone;
