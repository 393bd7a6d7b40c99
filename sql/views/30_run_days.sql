SELECT run, market, day, status, welfare, cost, bound, gap, seconds, basis, message, stale,
       horizon_cost, look_ahead_h
FROM dc_cleared
