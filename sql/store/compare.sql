-- How run $2 differs from run $1.

-- name: compare_check
-- What stands in the way, if anything, and whether there are participants by name.
SELECT CASE WHEN NOT EXISTS (SELECT 1 FROM dc_runs WHERE name = $1)
            THEN 'no run "' || $1 || '"; dayclear runs lists them'
            WHEN NOT EXISTS (SELECT 1 FROM dc_runs WHERE name = $2)
            THEN 'no run "' || $2 || '"; dayclear runs lists them'
            WHEN $1 = $2 THEN 'name two different runs'
            WHEN NOT EXISTS (SELECT 1 FROM day_changes WHERE against = $1 AND run = $2)
            THEN 'runs ' || $1 || ' and ' || $2 || ' have cleared no day in common' END,
       CASE WHEN EXISTS (SELECT 1 FROM dc_runs r CROSS JOIN dc_statements s
                         WHERE r.name = $2 AND s.run_id = r.id
                           AND (s.participant IS NOT NULL OR EXISTS
                                (SELECT 1 FROM dc_dispatch d WHERE d.run_id = r.id)))
              OR EXISTS (SELECT 1 FROM dc_runs r CROSS JOIN dc_run_parts p CROSS JOIN dc_curves v
                         WHERE r.name = $2 AND p.run_id = r.id AND v.part_id = p.part_id
                           AND v.participants IS NOT NULL)
            THEN 1 ELSE 0 END

-- name: compare_totals
SELECT 'welfare' AS total, COUNT(*) AS days, round(CAST(SUM(against_welfare) AS NUMERIC), 2) AS a,
       round(CAST(SUM(welfare) AS NUMERIC), 2) AS b,
       round(CAST(SUM(welfare_change) AS NUMERIC), 2) AS change
FROM day_changes WHERE against = $1 AND run = $2
UNION ALL
SELECT 'cost', COUNT(*), round(CAST(SUM(against_cost) AS NUMERIC), 2),
       round(CAST(SUM(cost) AS NUMERIC), 2), round(CAST(SUM(cost_change) AS NUMERIC), 2)
FROM day_changes WHERE against = $1 AND run = $2

-- name: compare_prices
SELECT location, round(CAST(AVG(against_price) AS NUMERIC), 2) AS a,
       round(CAST(AVG(price) AS NUMERIC), 2) AS b, round(CAST(AVG(change) AS NUMERIC), 2) AS change,
       round(CAST(MIN(change) AS NUMERIC), 2) AS lowest_change,
       round(CAST(MAX(change) AS NUMERIC), 2) AS highest_change
FROM price_changes WHERE against = $1 AND run = $2 AND pricing = 'marginal'
GROUP BY location ORDER BY abs(AVG(price_changes.change)) DESC, location LIMIT 20

-- name: compare_flows
SELECT line, round(CAST(AVG(against_flow_mw) AS NUMERIC), 1) AS a_mw,
       round(CAST(AVG(flow_mw) AS NUMERIC), 1) AS b_mw,
       round(CAST(AVG(change_mw) AS NUMERIC), 1) AS change_mw
FROM flow_changes WHERE against = $1 AND run = $2
GROUP BY line ORDER BY abs(AVG(flow_changes.change_mw)) DESC, line LIMIT 20

-- name: compare_pricing
SELECT pricing, round(CAST(SUM(load_payment_change) AS NUMERIC), 2) AS load_payment_change,
       round(CAST(SUM(make_whole_change) AS NUMERIC), 2) AS make_whole_change,
       round(CAST(SUM(lost_opportunity_change) AS NUMERIC), 2) AS lost_opportunity_change,
       round(CAST(SUM(congestion_rent_change) AS NUMERIC), 2) AS congestion_rent_change
FROM pricing_changes WHERE against = $1 AND run = $2 GROUP BY pricing ORDER BY pricing

-- name: compare_surplus
SELECT party, name, round(CAST(change AS NUMERIC), 2) AS change
FROM (SELECT party, name, SUM((2 * own - 1) * surplus) AS change FROM dc_surpluses
      WHERE against = $1 AND run = $2
      GROUP BY party, name ORDER BY abs(SUM((2 * own - 1) * surplus)) DESC, party, name LIMIT 24) largest
WHERE abs(largest.change) >= 0.005 ORDER BY largest.change DESC, party, name

-- name: compare_participants
SELECT participant, round(CAST(a AS NUMERIC), 2) AS a, round(CAST(b AS NUMERIC), 2) AS b,
       round(CAST(b - a AS NUMERIC), 2) AS change
FROM (SELECT participant, a, b
      FROM (SELECT participant, SUM(CASE WHEN run = $1 THEN profit ELSE 0 END) AS a,
                   SUM(CASE WHEN run = $2 THEN profit ELSE 0 END) AS b
            FROM (SELECT run, participant,
                         energy_revenue + reserve_revenue + availability_revenue - cost AS profit
                  FROM dc_all_statements
                  WHERE run IN ($1, $2) AND pricing = 'marginal'
                    AND day IN (SELECT day FROM day_changes WHERE against = $1 AND run = $2)) own
            GROUP BY participant) summed
      ORDER BY abs(b - a) DESC, participant LIMIT 20) largest
WHERE abs(largest.b - largest.a) >= 0.005 ORDER BY largest.b - largest.a DESC, participant
