-- What the report reads. $1 is the run's id, unless a query says otherwise.

-- name: report_run
SELECT COUNT(c.day), MIN(c.day), MAX(c.day), COUNT(CASE WHEN c.stale = 1 THEN 1 END),
       COUNT(CASE WHEN c.basis <> 'book' THEN 1 END),
       (SELECT version FROM dc_runs WHERE id = $1), (SELECT created_utc FROM dc_runs WHERE id = $1)
FROM dc_cleared c WHERE c.run_id = $1

-- name: report_first_locations
-- Those of the run's first day, with $2 first, and then the largest load.
SELECT p.location, CASE WHEN p.location = $2 THEN 1 ELSE 0 END AS named
FROM dc_prices p
WHERE p.run_id = $1 AND p.pricing = 'marginal'
  AND p.day_id = (SELECT MIN(day_id) FROM dc_prices WHERE run_id = $1)
GROUP BY p.day_id, p.location
ORDER BY named DESC,
         COALESCE((SELECT SUM(t.demand_mw) FROM dc_run_parts rp CROSS JOIN dc_demand t
                   WHERE rp.run_id = $1 AND rp.day_id = p.day_id AND t.part_id = rp.part_id
                     AND t.period = 1 AND t.bus = p.location), 0) DESC,
         p.location

-- name: report_prices
-- Under rule $2 at location $3; with $4, the energy component.
SELECT c.day, c.period, c.period_minutes, CASE WHEN $4 = 1 THEN p.energy_price ELSE p.price END, c.id
FROM (SELECT d.id, d.day, d.period_minutes, t.period
      FROM dc_run_days rd CROSS JOIN dc_days d CROSS JOIN dc_periods t
      WHERE rd.run_id = $1 AND d.id = rd.day_id AND t.day_id = d.id LIMIT 100000000) c
     CROSS JOIN dc_prices p
WHERE p.run_id = $1 AND p.day_id = c.id AND p.period = c.period AND p.location = $3 AND p.pricing = $2
ORDER BY 1, 2

-- name: report_mean_prices
SELECT d.day, m.period, d.period_minutes, m.price, d.id
FROM (SELECT day_id, period, AVG(price) AS price FROM dc_prices WHERE run_id = $1 AND pricing = $2
      GROUP BY day_id, period) m CROSS JOIN dc_days d
WHERE d.id = m.day_id ORDER BY 1, 2

-- name: report_locations
SELECT location, AVG(price), MIN(price), MAX(price) FROM dc_prices
WHERE run_id = $1 AND pricing = 'marginal' GROUP BY location ORDER BY 2 DESC, 1 LIMIT 30

-- name: report_errors
-- By the run's name.
SELECT error FROM price_errors WHERE run = $1 AND pricing = 'marginal' ORDER BY abs(error)

-- name: report_published
-- By the run's name, at location $2 or else at all.
SELECT day, period, AVG(price), AVG(published_price) FROM price_errors
WHERE run = $1 AND pricing = 'marginal' AND $2 IN ('', location) GROUP BY day, period ORDER BY 1, 2

-- name: report_rules
SELECT pricing, COUNT(*), SUM(load_payment), SUM(make_whole), SUM(load_payment + make_whole),
       SUM(lost_opportunity), SUM(congestion_rent)
FROM dc_pricings WHERE run_id = $1 GROUP BY pricing ORDER BY pricing <> 'marginal', pricing

-- name: report_changes
-- How run $2 differs from run $1, by their names.
SELECT 'welfare', SUM(against_welfare), SUM(welfare), SUM(welfare_change)
FROM day_changes WHERE against = $1 AND run = $2 HAVING abs(SUM(welfare + cost)) > 0.005
UNION ALL
SELECT 'cost', SUM(against_cost), SUM(cost), SUM(cost_change)
FROM day_changes WHERE against = $1 AND run = $2
UNION ALL
SELECT k.total, SUM(CASE k.n WHEN 1 THEN load_payment - load_payment_change
                             WHEN 2 THEN make_whole - make_whole_change
                             ELSE congestion_rent - congestion_rent_change END),
       SUM(CASE k.n WHEN 1 THEN load_payment WHEN 2 THEN make_whole ELSE congestion_rent END),
       SUM(CASE k.n WHEN 1 THEN load_payment_change WHEN 2 THEN make_whole_change
                    ELSE congestion_rent_change END)
FROM pricing_changes
     CROSS JOIN (SELECT 1 AS n, 'load payment' AS total UNION SELECT 2, 'make-whole'
                 UNION SELECT 3, 'congestion rent') k
WHERE against = $1 AND run = $2 AND pricing = 'marginal' GROUP BY k.n, k.total

-- name: report_zone
-- Zone $4 if the period has it, and else the one with the most trade.
SELECT zone, price, sold_mw, bought_mw FROM dc_zone_results
WHERE run_id = $1 AND day_id = $2 AND period = $3
ORDER BY zone <> $4, repeated, sold_mw + bought_mw DESC, zone LIMIT 1

-- name: report_orders
-- By the run's name. Firm volume, which is all but the period's own simple orders, has no price.
SELECT side, CASE WHEN type = 'simple' AND last_period = first_period THEN order_price END,
       COALESCE(order_price_end, order_price),
       CASE WHEN type = 'simple' AND last_period = first_period THEN offered_mw - withdrawn_mw
            ELSE accepted_mw END
FROM order_results WHERE run = $1 AND day = $2 AND $3 BETWEEN first_period AND last_period AND zone = $4

-- name: report_running
SELECT unit, output_mw FROM dc_dispatch
WHERE run_id = $1 AND day_id = $2 AND period = $3 AND committed = 1 AND stored_mwh IS NULL
ORDER BY unit

-- name: report_verdicts
SELECT COUNT(*), COUNT(CASE WHEN accepted = 1 THEN 1 END), COUNT(CASE WHEN loss > 0 THEN 1 END),
       SUM(loss), COUNT(CASE WHEN missed > 0 THEN 1 END), SUM(missed)
FROM dc_order_verdicts WHERE run_id = $1

-- name: report_paradoxes
SELECT d.day, v.order_id, v.zone, v.side, CASE WHEN v.loss > 0 THEN 'accepted' ELSE 'rejected' END,
       v.loss + v.missed
FROM dc_order_verdicts v CROSS JOIN dc_days d
WHERE v.run_id = $1 AND d.id = v.day_id AND v.loss + v.missed > 0 ORDER BY 6 DESC, 1, 2 LIMIT 15

-- name: report_technologies
SELECT COALESCE(technology, 'not stated'), SUM(energy_mwh), SUM(energy_revenue + reserve_revenue),
       SUM(cost)
FROM dc_statements WHERE run_id = $1 AND pricing = 'marginal' GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 30

-- name: report_emissions
SELECT unit, SUM(co2_t) FROM dc_dispatch WHERE run_id = $1 AND co2_t <> 0
GROUP BY unit ORDER BY 2 DESC, 1

-- name: report_day_output
SELECT d.day, CAST(NULL AS BIGINT), COALESCE(s.technology, 'not stated'), SUM(s.energy_mwh)
FROM dc_statements s CROSS JOIN dc_days d
WHERE s.run_id = $1 AND s.pricing = 'marginal' AND d.id = s.day_id GROUP BY 1, 3 ORDER BY 1

-- name: report_period_output
SELECT d.day, u.period, COALESCE(s.technology, 'not stated'), SUM(u.output_mw)
FROM dc_dispatch u CROSS JOIN dc_days d
     LEFT JOIN (SELECT resource, MIN(technology) AS technology FROM dc_statements
                WHERE run_id = $1 AND pricing = 'marginal' GROUP BY resource) s ON s.resource = u.unit
WHERE u.run_id = $1 AND d.id = u.day_id AND u.output_mw <> 0 GROUP BY 1, 2, 3 ORDER BY 1

-- name: report_congestion
SELECT f.line, SUM(d.period_minutes / CAST(60 AS DOUBLE PRECISION)), AVG(f.shadow_price),
       SUM(COALESCE(f.congestion_rent, f.shadow_price * abs(f.flow_mw) * d.period_minutes / 60))
FROM (SELECT day_id, line, flow_mw, shadow_price, congestion_rent FROM dc_flows
      WHERE run_id = $1 AND shadow_price > 0.005
      UNION ALL
      SELECT day_id, line || ', without ' || outage, flow_mw, shadow_price, NULL FROM dc_outage_flows
      WHERE run_id = $1 AND shadow_price > 0.005) f CROSS JOIN dc_days d
WHERE d.id = f.day_id GROUP BY f.line ORDER BY 4 DESC, 1 LIMIT 15

-- name: report_budgets
-- A unit's or region's budgets for single days are summed.
SELECT CASE WHEN kind = 'energy' THEN 'MWh of ' || name WHEN name = '' THEN 't of CO2'
            ELSE 't of CO2 in ' || name END
       || CASE WHEN first_day = last_day THEN ', by the day'
               ELSE ', ' || first_day || ' to ' || last_day END,
       SUM(used), COUNT(CASE WHEN abs(shadow_price) > 0.005 THEN 1 END), AVG(shadow_price),
       SUM(shadow_price * used)
FROM dc_budget_results WHERE run_id = $1 AND pricing = 'marginal'
GROUP BY 1 ORDER BY 5 DESC, 1 LIMIT 15

-- name: report_spills
SELECT u.unit, SUM(u.spill_mw * d.period_minutes / 60)
FROM dc_dispatch u CROSS JOIN dc_days d
WHERE u.run_id = $1 AND d.id = u.day_id AND u.spill_mw > 0.000001
GROUP BY u.unit ORDER BY 2 DESC, 1 LIMIT 15

-- name: report_statuses
SELECT status, COUNT(*), 100 * MAX(gap), SUM(seconds) FROM dc_run_days WHERE run_id = $1
GROUP BY status ORDER BY status DESC

-- name: report_gaps
SELECT day, gap FROM dc_cleared WHERE run_id = $1 ORDER BY day

-- name: report_troubles
SELECT day, status, COALESCE(message, '') FROM dc_cleared WHERE run_id = $1 AND status <> 'optimal'
ORDER BY status, day LIMIT 30

-- name: report_violations
SELECT v.kind, COUNT(DISTINCT v.day_id), SUM(v.mw * d.period_minutes / 60),
       SUM(v.mw * v.penalty * d.period_minutes / 60)
FROM dc_violations v CROSS JOIN dc_days d WHERE v.run_id = $1 AND d.id = v.day_id
GROUP BY v.kind ORDER BY v.kind

-- name: report_frontier_days
SELECT d.day, COUNT(*), COUNT(CASE WHEN f.point_from <> f.point_to THEN 1 END),
       MAX(f.welfare) - MIN(f.welfare), MAX(f.loss_from), MAX(f.missed_to)
FROM dc_frontier f CROSS JOIN dc_days d WHERE f.run_id = $1 AND d.id = f.day_id
GROUP BY d.day ORDER BY 2 DESC, 1 LIMIT 15

-- name: report_pieces
-- By the names of the run and the day, as is the next.
SELECT piece, MAX(welfare) OVER () - welfare, loss_from, missed_from, loss_to, missed_to
FROM frontier WHERE run = $1 AND day = $2 ORDER BY piece

-- name: report_rule_points
SELECT case_name, (SELECT MAX(welfare) FROM frontier WHERE run = $1 AND day = $2)
                  - MAX(CASE measure WHEN 'welfare' THEN value END),
       MAX(CASE measure WHEN 'loss' THEN value END), MAX(CASE measure WHEN 'missed' THEN value END)
FROM study_results WHERE run = $1 AND day = $2 AND case_name IN ('no-pab', 'no-prb')
GROUP BY case_name ORDER BY 1

-- name: report_methods
SELECT r.name, m.case_name, SUM(CASE m.measure WHEN 'total_cost' THEN m.value END),
       SUM(CASE m.measure WHEN 'realised_cost' THEN m.value END),
       SUM(CASE m.measure WHEN 'shed_mwh' THEN m.value END),
       SUM(CASE m.measure WHEN 'spill_mwh' THEN m.value END),
       SUM(CASE m.measure WHEN 'reserve_up_mwh' THEN m.value END),
       SUM(CASE m.measure WHEN 'reserve_down_mwh' THEN m.value END)
FROM dc_runs r CROSS JOIN dc_measures own CROSS JOIN dc_measures m
WHERE own.run_id = $1 AND own.measure = 'shed_mwh' AND m.run_id = r.id AND m.day_id = own.day_id
GROUP BY r.name, m.case_name
HAVING COUNT(CASE m.measure WHEN 'shed_mwh' THEN 1 END)
       = (SELECT COUNT(*) FROM dc_measures WHERE run_id = $1 AND measure = 'shed_mwh')
ORDER BY 4, 1

-- name: report_conduct
SELECT case_name, SUM(profit), SUM(volume_mwh),
       100 * SUM(volume_mwh) / NULLIF(SUM(volume_mwh / NULLIF(share, 0)), 0), SUM(consumer_cost)
FROM (SELECT case_name, MAX(CASE measure WHEN 'weight' THEN value END) AS weight,
             MAX(CASE measure WHEN 'profit' THEN value END) AS profit,
             MAX(CASE measure WHEN 'volume_mwh' THEN value END) AS volume_mwh,
             MAX(CASE measure WHEN 'market_share' THEN value END) AS share,
             MAX(CASE measure WHEN 'consumer_cost' THEN value END) AS consumer_cost
      FROM dc_measures WHERE run_id = $1 GROUP BY day_id, case_name) m
WHERE consumer_cost IS NOT NULL
GROUP BY case_name ORDER BY COALESCE(MAX(weight), -1)

-- name: report_case_locations
SELECT b.location, AVG(b.price), AVG(p.price), AVG(p.price - b.price), MAX(p.price - b.price)
FROM dc_case_prices b CROSS JOIN dc_case_prices p
WHERE b.run_id = $1 AND b.case_name = 'base' AND p.run_id = b.run_id AND p.day_id = b.day_id
  AND p.case_name = $2 AND p.period = b.period AND p.location = b.location
GROUP BY b.location ORDER BY b.location

-- name: report_case_periods
SELECT period, AVG(CASE WHEN case_name = 'base' THEN price END), AVG(CASE WHEN case_name = $2 THEN price END)
FROM dc_case_prices WHERE run_id = $1 GROUP BY period ORDER BY period

-- name: report_sites
SELECT SUBSTR(measure, 7), CASE WHEN value > 0 THEN 'yes' ELSE 'no' END FROM dc_measures
WHERE run_id = $1 AND SUBSTR(measure, 1, 6) = 'built:'
  AND day_id = (SELECT MAX(day_id) FROM dc_measures WHERE run_id = $1)
ORDER BY 2 DESC, 1

-- name: report_sitings
SELECT r.name, m.case_name, MAX(CASE m.measure WHEN 'total_cost' THEN m.value END),
       MAX(CASE m.measure WHEN 'held_out_cost' THEN m.value END),
       MAX(CASE m.measure WHEN 'held_out_unmet_mw' THEN m.value END),
       MAX(CASE m.measure WHEN 'fixed_cost' THEN m.value END),
       MAX(CASE m.measure WHEN 'capacity_mw' THEN m.value END)
FROM dc_runs r CROSS JOIN dc_measures m
WHERE m.run_id = r.id AND m.day_id = (SELECT MAX(day_id) FROM dc_measures WHERE run_id = $1)
GROUP BY r.name, m.case_name HAVING COUNT(CASE m.measure WHEN 'capacity_mw' THEN 1 END) > 0
ORDER BY 3, 1
