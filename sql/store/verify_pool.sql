-- What verify reads of a pool market's day.

-- name: verify_day_before
SELECT MAX(e.day) FROM dc_days d JOIN dc_days e ON e.market_id = d.market_id AND e.day < d.day
WHERE d.id = $1

-- name: verify_pool_prices
SELECT location, period, price, energy_price FROM dc_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal' ORDER BY 1, 2

-- name: verify_look_ahead
SELECT d.day FROM dc_run_look_ahead a JOIN dc_days d ON d.id = a.later_day_id
WHERE a.run_id = $1 AND a.day_id = $2 ORDER BY 1

-- name: verify_pool_dispatch
SELECT unit, period, committed, output_mw, bus, cost, startup_cost, stored_mwh, participant,
       available_mw, commitment_price, ramp_price, spill_mw, simultaneous_mw, co2_t
FROM dc_dispatch WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_pool_reserve_results
SELECT unit, period, product, reserve_mw FROM dc_reserve_results
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3

-- name: verify_pool_reserve_prices
SELECT product, period, price, requirement_mw FROM dc_reserve_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal' ORDER BY 1, 2

-- name: verify_pool_flows
SELECT line, period, flow_mw, shadow_price, from_location, to_location,
       loss_mw, tariff_paid, congestion_rent
FROM dc_flows
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_pool_outage_flows
SELECT outage, period, line, flow_mw, shadow_price FROM dc_outage_flows
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3

-- name: verify_pool_violations
SELECT outage, period, location, kind, mw, penalty FROM dc_violations
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3, 4

-- name: verify_interface_prices
SELECT line, period, direction * shadow_price FROM dc_limit_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal' AND direction <> 0

-- name: verify_budgets
SELECT budget, kind, name, first_day, last_day, used, day_min, day_max, remaining, shadow_price
FROM dc_budget_results WHERE run_id = $1 AND day_id = $2 AND pricing = $3 ORDER BY 1

-- name: verify_hedges
SELECT unit, period, scheduled_mw, up_mw, down_mw, available_mw FROM dc_hedges
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2
