SELECT run, market, day, status, welfare, cost, bound, gap, seconds, basis, message, stale
FROM dc_cleared
