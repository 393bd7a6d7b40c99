-- Periods in which demand at the price cap was not served.
SELECT run, day, period, zone, price, curtailed_mw
FROM zone_results
WHERE curtailed_mw > 0
ORDER BY run, day, period, zone;
