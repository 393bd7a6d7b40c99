-- What verify reads of a run's results.

-- name: add_saved_day
INSERT INTO dc_saved_days (run_id, day_id, pricing) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING

-- name: verify_saved_days
-- Each day and rule that is only in the record of what was saved, or only in the results.
SELECT d.day, u.pricing, SUM(u.recorded)
FROM (SELECT day_id, pricing, 1 AS recorded FROM dc_saved_days WHERE run_id = $1
      UNION ALL
      SELECT p.day_id, p.pricing, 0 FROM dc_pricings p JOIN dc_run_days r USING (run_id, day_id)
      WHERE p.run_id = $1 AND r.status <> 'failed') u
JOIN dc_days d ON d.id = u.day_id
GROUP BY d.day, u.pricing HAVING COUNT(*) = 1 ORDER BY 1, 2

-- name: verify_days
SELECT day_id, day, status, stale, period_h, price_floor, price_cap, welfare, cost, bound, gap,
       horizon_cost, look_ahead_h, basis,
       COALESCE((SELECT CAST(SUM(p.row_count) AS BIGINT) FROM dc_run_parts rp CROSS JOIN dc_parts p
                 WHERE rp.run_id = c.run_id AND rp.day_id = c.day_id AND p.id = rp.part_id
                   AND p.kind = 'orders'), 0)
FROM dc_cleared c WHERE run_id = $1 ORDER BY day

-- name: verify_unused_parts
-- The kinds of the day's current inputs that the run does not say it used. $3: cleared as offered.
SELECT DISTINCT p.kind FROM dc_day_parts p
WHERE p.day_id = $2 AND NOT ($3 = 1 AND p.kind = 'border_flows' AND p.basis = 'matched')
  AND p.digest NOT IN (SELECT used.digest FROM dc_run_parts rp CROSS JOIN dc_parts used
                       WHERE rp.run_id = $1 AND rp.day_id = $2 AND used.id = rp.part_id)

-- name: verify_states
SELECT inherited, carried FROM dc_run_days WHERE run_id = $1 AND day_id = $2

-- name: verify_carried_on
-- On the date $3.
SELECT r.carried FROM dc_days own CROSS JOIN dc_days d CROSS JOIN dc_run_days r
WHERE own.id = $2 AND d.market_id = own.market_id AND d.day = $3 AND r.run_id = $1 AND r.day_id = d.id

-- name: verify_order_edits
SELECT part_id, curve, step, volume_factor, price_factor, price_shift FROM dc_order_edits
WHERE run_id = $1 AND day_id = $2

-- name: verify_added_orders
SELECT period, zone, side, order_id, participant, price, quantity_mw FROM dc_added_orders
WHERE run_id = $1 AND day_id = $2

-- name: verify_measures
SELECT measure, value FROM dc_measures WHERE run_id = $1 AND day_id = $2 ORDER BY 1

-- name: verify_zones
SELECT period, zone, price, sold_mw, bought_mw, margin_price, sell_ratio, buy_ratio, curtailed_mw,
       sale_cost, purchase_value, repeated, shadow_price, price_floor, price_cap
FROM dc_zone_results WHERE run_id = $1 AND day_id = $2

-- name: verify_prices
SELECT period, location, price, price_low, price_high FROM dc_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal'

-- name: verify_orders
-- By the run's name, from day $2 to day $3.
SELECT day, first_period, zone, side, order_price, order_price_end, offered_mw - withdrawn_mw,
       accepted_mw, order_id, last_period - first_period
FROM order_results WHERE run = $1 AND day BETWEEN $2 AND $3 AND type = 'simple'

-- name: verify_flows
SELECT period, line, from_location, to_location, flow_mw, shadow_price, loss_mw, tariff_paid,
       congestion_rent
FROM dc_flows
WHERE run_id = $1 AND day_id = $2 AND COALESCE(from_location, to_location) IS NOT NULL
ORDER BY 1, 2

-- name: verify_limit_flows
SELECT period, line, flow_mw, shadow_price, COALESCE(loss_mw, tariff_paid, congestion_rent)
FROM dc_flows
WHERE run_id = $1 AND day_id = $2 AND COALESCE(from_location, to_location) IS NULL ORDER BY 1, 2

-- name: verify_long_zones
SELECT period, zone, price, extra_periods, 0, margin_price, sell_ratio, buy_ratio
FROM dc_long_results WHERE run_id = $1 AND day_id = $2

-- name: verify_side_limits
SELECT period, line, shadow_price, room_mw FROM dc_side_limits
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_verdicts
SELECT verdict, order_id, type, accepted, accepted_ratio, first_period, surplus, loss, missed, zone,
       side, participant, published_status, extra_periods
FROM dc_order_verdicts WHERE run_id = $1 AND day_id = $2 ORDER BY verdict

-- name: verify_steps
SELECT verdict, period, price, offered_mw, accepted_mw, step FROM dc_step_results
WHERE run_id = $1 AND day_id = $2 ORDER BY verdict, step

-- name: verify_pricings
SELECT pricing, dual_value, primal_value, make_whole, lost_opportunity, network_lost_opportunity,
       reserve_lost_opportunity, load_payment, export_payment, seller_revenue, congestion_rent,
       reserve_payment, message, certificate, tight, gap, linear, deviating_units, subsidy
FROM dc_pricings LEFT JOIN dc_copositive USING (run_id, day_id, pricing)
WHERE run_id = $1 AND day_id = $2 ORDER BY pricing

-- name: verify_unsettled_rules
SELECT pricing FROM dc_prices WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_reserve_prices WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_long_prices WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_limit_prices WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_budget_results WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_statements WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_participant_totals WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_copositive WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_balance_prices WHERE run_id = $1 AND day_id = $2
UNION SELECT pricing FROM dc_availability_prices WHERE run_id = $1 AND day_id = $2
EXCEPT SELECT pricing FROM dc_pricings WHERE run_id = $1 AND day_id = $2

-- name: verify_statement_sums
-- By the run's name, from day $2 to day $3.
SELECT day, pricing, SUM(energy_revenue + availability_revenue), SUM(reserve_revenue), SUM(cost),
       SUM(COALESCE(make_whole, (cost - energy_revenue + abs(cost - energy_revenue)) / 2)),
       SUM(COALESCE(lost_opportunity, best_profit - energy_revenue + cost))
FROM dc_all_statements WHERE run = $1 AND day BETWEEN $2 AND $3 GROUP BY day, pricing
ORDER BY 1, 2

-- From here on, $3 is a pricing rule.

-- name: verify_rule_prices
SELECT period, location, price, price_low, price_high, energy_price FROM dc_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY 1, 2

-- name: verify_long_prices
SELECT period, zone, extra_periods, price FROM dc_long_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY 1, 2, 3

-- name: verify_rule_reserve_prices
SELECT product, period, price, requirement_mw FROM dc_reserve_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY 1, 2

-- name: verify_limit_prices
SELECT period, line, outage, shadow_price, room_mw, direction FROM dc_limit_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = $3

-- name: verify_statements
SELECT resource, statement, participant, technology, energy_mwh, energy_revenue, reserve_revenue,
       availability_revenue, cost, make_whole, lost_opportunity
FROM dc_statements WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY statement

-- name: verify_participant_totals
SELECT participant, energy_mwh, energy_revenue, cost, make_whole, lost_opportunity
FROM dc_participant_totals WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY participant

-- name: verify_balance_prices
SELECT period, linear_price, quadratic_price FROM dc_balance_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY period

-- name: verify_availability_prices
SELECT unit, period FROM dc_availability_prices WHERE run_id = $1 AND day_id = $2 AND pricing = $3
