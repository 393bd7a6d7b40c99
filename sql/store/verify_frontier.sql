-- What verify reads of a frontier. $1 is the run's id, $2 the day's and $3 a point. The columns are
-- those of the day's own outcome.

-- name: verify_pieces
SELECT piece, welfare, point_from, loss_from, missed_from, point_to, loss_to, missed_to
FROM dc_frontier WHERE run_id = $1 AND day_id = $2 ORDER BY piece

-- name: verify_points
SELECT point FROM dc_point_zone_results WHERE run_id = $1 AND day_id = $2
UNION SELECT point FROM dc_point_order_verdicts WHERE run_id = $1 AND day_id = $2
UNION SELECT point FROM dc_point_step_results WHERE run_id = $1 AND day_id = $2
UNION SELECT point FROM dc_point_long_results WHERE run_id = $1 AND day_id = $2
UNION SELECT point FROM dc_point_side_limits WHERE run_id = $1 AND day_id = $2
UNION SELECT point FROM dc_point_flows WHERE run_id = $1 AND day_id = $2

-- name: verify_point_zones
SELECT period, zone, price, sold_mw, bought_mw, margin_price, sell_ratio, buy_ratio, curtailed_mw,
       sale_cost, purchase_value, repeated, shadow_price, price_floor, price_cap
FROM dc_point_zone_results WHERE run_id = $1 AND day_id = $2 AND point = $3

-- name: verify_point_prices
SELECT period, zone, price, price, price
FROM dc_point_zone_results WHERE run_id = $1 AND day_id = $2 AND point = $3

-- name: verify_point_flows
SELECT period, line, from_location, to_location, flow_mw, shadow_price, loss_mw, tariff_paid,
       congestion_rent
FROM dc_point_flows
WHERE run_id = $1 AND day_id = $2 AND point = $3 AND COALESCE(from_location, to_location) IS NOT NULL
ORDER BY 1, 2

-- name: verify_point_limit_flows
SELECT period, line, flow_mw, shadow_price, COALESCE(loss_mw, tariff_paid, congestion_rent)
FROM dc_point_flows
WHERE run_id = $1 AND day_id = $2 AND point = $3 AND COALESCE(from_location, to_location) IS NULL
ORDER BY 1, 2

-- name: verify_point_long_zones
SELECT period, zone, price, extra_periods, 0, margin_price, sell_ratio, buy_ratio
FROM dc_point_long_results WHERE run_id = $1 AND day_id = $2 AND point = $3

-- name: verify_point_side_limits
SELECT period, line, shadow_price, room_mw FROM dc_point_side_limits
WHERE run_id = $1 AND day_id = $2 AND point = $3 ORDER BY 1, 2

-- name: verify_point_verdicts
SELECT verdict, order_id, type, accepted, accepted_ratio, first_period, surplus, loss, missed, zone,
       side, participant, published_status, extra_periods
FROM dc_point_order_verdicts WHERE run_id = $1 AND day_id = $2 AND point = $3 ORDER BY verdict

-- name: verify_point_steps
SELECT verdict, period, price, offered_mw, accepted_mw, step FROM dc_point_step_results
WHERE run_id = $1 AND day_id = $2 AND point = $3 ORDER BY verdict, step
