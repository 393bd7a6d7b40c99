-- For each line: how often it is congested, and the rent it earns.
SELECT run, line, count(*) AS periods, count(CASE WHEN shadow_price > 0.005 THEN 1 END) AS congested,
       round(CAST(avg(flow_mw) AS NUMERIC), 1) AS mean_flow_mw,
       round(CAST(sum(congestion_rent) AS NUMERIC), 2) AS congestion_rent
FROM flows
GROUP BY run, line
ORDER BY run, line;
