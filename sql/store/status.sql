-- What status and runs show.

-- name: status_markets
SELECT market, timezone, currency, price_floor, price_cap,
       (SELECT COUNT(*) FROM dc_runs r JOIN dc_markets m ON m.id = r.market_id WHERE m.name = market)
FROM markets WHERE market = COALESCE($1, market) ORDER BY market

-- name: status_inputs
-- For each kind and day: whether the day has it, and whether it stops before the day's end. Days
-- that can be cleared are listed for every kind that the market has at all.
WITH held AS (
    SELECT kind, day_id, MAX(last_period) AS last_period FROM dc_current WHERE market = $1
    GROUP BY kind, day_id),
wanted AS (
    SELECT kind, day_id FROM held
    UNION
    SELECT k.kind, h.day_id FROM (SELECT DISTINCT kind FROM held) k, held h WHERE h.kind = 'orders')
SELECT w.kind, d.day, CASE WHEN h.day_id IS NULL THEN 0 ELSE 1 END,
       CASE WHEN h.last_period < d.period_count THEN 1 ELSE 0 END
FROM wanted w
JOIN dc_days d ON d.id = w.day_id
LEFT JOIN held h ON h.kind = w.kind AND h.day_id = w.day_id
ORDER BY CASE WHEN w.kind = 'orders' THEN 0 ELSE 1 END, w.kind, d.day

-- name: list_runs
SELECT r.run, r.market, r.days, r.first_day, r.last_day,
       CASE WHEN r.stale_days > 0 THEN 'stale'
            WHEN r.failed_days > 0 THEN r.failed_days || ' failed'
            WHEN r.days < (SELECT COUNT(DISTINCT day) FROM dc_current c
                           WHERE c.market = r.market AND c.kind = 'orders') THEN 'partial'
            ELSE 'complete' END AS state,
       r.created_utc
FROM runs r WHERE r.market = COALESCE($1, r.market) ORDER BY r.run
