SELECT run, market, day, status, welfare, cost, bound, gap, seconds, basis, message, stale,
       horizon_cost, look_ahead_h, price_floor, price_cap,
       abs(coalesce(horizon_cost, welfare) - bound) AS absolute_gap
FROM dc_cleared
