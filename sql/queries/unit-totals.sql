-- For each unit and store of a pool: hours on, output, revenue from energy, and cost.
SELECT d.run, d.unit, sum(d.committed * d.period_h) AS hours_on,
       round(CAST(sum(d.output_mw * d.period_h) AS NUMERIC), 1) AS output_mwh,
       round(CAST(sum(d.output_mw * d.period_h * p.price) AS NUMERIC), 2) AS energy_revenue,
       round(CAST(sum(d.cost + d.startup_cost) AS NUMERIC), 2) AS cost
FROM dispatch d
JOIN prices p ON p.run = d.run AND p.day = d.day AND p.period = d.period AND p.location = d.bus
WHERE p.pricing = 'marginal'
GROUP BY d.run, d.unit
ORDER BY d.run, d.unit;
