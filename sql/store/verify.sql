-- What verify reads: the public views, and the inputs that a run's day was built on.

-- name: verify_run
SELECT r.id, (SELECT value FROM dc_run_options WHERE run_id = r.id AND name = 'price_pick'),
       (SELECT value FROM dc_run_options WHERE run_id = r.id AND name = '--gap'),
       (SELECT value FROM dc_run_options WHERE run_id = r.id AND name = 'price_floor'),
       (SELECT value FROM dc_run_options WHERE run_id = r.id AND name = 'price_cap')
FROM dc_runs r WHERE r.name = $1

-- name: verify_days
SELECT day_id, day, status, stale, period_h, price_floor, price_cap, welfare, cost, bound, gap
FROM dc_cleared WHERE run_id = $1 ORDER BY day

-- name: verify_zones
SELECT period, zone, price, sold_mw, bought_mw FROM zone_results WHERE run = $1 AND day = $2

-- name: verify_prices
SELECT period, location, price, price_low, price_high FROM prices
WHERE run = $1 AND day = $2 AND pricing = 'marginal'

-- name: verify_orders
SELECT period, zone, side, order_price, order_price_end, offered_mw - withdrawn_mw, accepted_mw,
       order_id
FROM order_results WHERE run = $1 AND day = $2

-- name: verify_flows
SELECT period, from_location, to_location, flow_mw, shadow_price, line FROM flows
WHERE run = $1 AND day = $2

-- name: verify_order_count
SELECT CAST(COALESCE(SUM(p.row_count), 0) AS BIGINT)
FROM dc_run_parts rp JOIN dc_parts p ON p.id = rp.part_id
WHERE rp.run_id = $1 AND rp.day_id = $2 AND p.kind = 'orders'

-- name: verify_capacities
SELECT t.period, t.from_zone, t.to_zone, t.capacity_mw
FROM dc_run_parts rp CROSS JOIN dc_capacities t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id

-- name: verify_borders
SELECT t.period, t.zone, t.export_mw FROM dc_run_parts rp CROSS JOIN dc_border_flows t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id

-- name: verify_areas
SELECT t.period, t.area, t.zone FROM dc_run_parts rp CROSS JOIN dc_zone_areas t
WHERE rp.run_id = $1 AND rp.day_id = $2 AND t.part_id = rp.part_id
