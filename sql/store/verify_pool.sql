-- What verify reads of a pool market's day. A standing input starts with its key, and ends with
-- whether the row is dated: dated rows come first, and take the place of their key's other rows.

-- name: verify_pool_options
SELECT name, value FROM dc_run_options WHERE run_id = $1 ORDER BY name

-- name: verify_pool_day
-- Its units, its cleared and its calendar periods, and the market's last day before it.
SELECT (SELECT COUNT(*) FROM dc_run_parts rp CROSS JOIN dc_parts p
        WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND p.kind = 'units'),
       (SELECT MAX(p.last_period) FROM dc_run_parts rp CROSS JOIN dc_parts p
        WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id
          AND p.kind IN ('demand', 'orders')),
       d.period_count,
       (SELECT MAX(e.day) FROM dc_days e WHERE e.market_id = d.market_id AND e.day < d.day)
FROM dc_days d WHERE d.id = $2

-- name: verify_pool_units
SELECT t.unit, t.bus, t.min_mw, t.max_mw, t.marginal_cost, t.quadratic_cost, t.no_load_cost,
       t.startup_cost, t.min_up_h, t.min_down_h, t.ramp_mw_per_h, t.ramp_up_mw_per_h,
       t.ramp_down_mw_per_h, t.startup_mw, t.shutdown_mw, t.must_run, t.renewable, t.initial_on_h,
       t.initial_mw, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_units t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_cost_curves
SELECT t.unit, t.output_mw, t.cost_per_h, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_cost_curves t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC, 2

-- name: verify_pool_startup_costs
SELECT t.unit, t.off_h, t.cost, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_startup_costs t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC, 2

-- name: verify_pool_storage
SELECT t.unit, t.bus, t.charge_mw, t.discharge_mw, t.capacity_mwh, t.charge_efficiency,
       t.discharge_efficiency, t.discharge_cost, t.initial_mwh, t.final_mwh, CASE WHEN p.day_id IS
       NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_storage t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_buses
SELECT t.bus, t.region, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_buses t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_lines
SELECT t.line, t.from_bus, t.to_bus, t.limit_mw, t.reactance, t.emergency_limit_mw,
       t.phase_shift_deg, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_lines t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_links
SELECT t.link, t.from_bus, t.to_bus, t.limit_mw, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS
       dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_links t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_reserve_products
SELECT t.product, t.direction, t.region, t.response_minutes, CASE WHEN p.day_id IS NULL THEN 0 ELSE
       1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_reserve_products t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, dated DESC

-- name: verify_pool_reserve_offers
SELECT t.product, t.unit, t.max_mw, t.price, CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_reserve_offers t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.id = rp.part_id AND t.part_id = p.id
ORDER BY 1, 2, dated DESC

-- name: verify_pool_demand
SELECT t.bus, t.period, t.demand_mw
FROM dc_run_parts rp CROSS JOIN dc_demand t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id ORDER BY 1, 2

-- name: verify_pool_availability
SELECT t.unit, t.period, t.max_mw, t.min_mw, t.must_run
FROM dc_run_parts rp CROSS JOIN dc_availability t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id ORDER BY 1, 2

-- name: verify_pool_reserve_requirements
SELECT t.product, t.period, t.requirement_mw
FROM dc_run_parts rp CROSS JOIN dc_reserve_requirements t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id ORDER BY 1, 2

-- name: verify_pool_prices
SELECT location, period, price, energy_price FROM dc_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal' ORDER BY 1, 2

-- name: verify_pool_zone_results
SELECT zone, period, price, sold_mw, bought_mw FROM dc_zone_results
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_pool_dispatch
SELECT unit, period, committed, output_mw, bus, cost, startup_cost, stored_mwh FROM dc_dispatch
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_pool_reserve_results
SELECT unit, period, product, reserve_mw FROM dc_reserve_results
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3

-- name: verify_pool_reserve_prices
SELECT product, period, price, requirement_mw FROM dc_reserve_prices
WHERE run_id = $1 AND day_id = $2 AND pricing = 'marginal' ORDER BY 1, 2

-- name: verify_pool_flows
SELECT line, period, flow_mw, shadow_price, from_location, to_location FROM dc_flows
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2

-- name: verify_pool_outage_flows
SELECT outage, period, line, flow_mw, shadow_price FROM dc_outage_flows
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3

-- name: verify_pool_violations
SELECT outage, period, location, kind, mw, penalty FROM dc_violations
WHERE run_id = $1 AND day_id = $2 ORDER BY 1, 2, 3, 4
