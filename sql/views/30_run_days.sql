SELECT run, market, day, status, welfare, cost, bound, gap, seconds, basis, message, stale,
       horizon_cost, look_ahead_h, price_floor, price_cap
FROM dc_cleared
