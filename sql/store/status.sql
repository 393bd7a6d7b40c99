-- What status and runs show.

-- name: status_markets
-- A floor or a cap that has dates is left out.
SELECT market, timezone, currency, CASE WHEN floor_schedule IS NULL THEN price_floor END,
       CASE WHEN cap_schedule IS NULL THEN price_cap END,
       (SELECT COUNT(*) FROM dc_runs r JOIN dc_markets m ON m.id = r.market_id WHERE m.name = market)
FROM markets WHERE market = COALESCE($1, market) ORDER BY market

-- name: status_standing
-- For each kind without periods: its rows for every day, and the days that have rows of their own.
SELECT kind, CAST(SUM(CASE WHEN day IS NULL THEN row_count ELSE 0 END) AS BIGINT),
       COUNT(DISTINCT day), MIN(day), MAX(day)
FROM dc_held WHERE market = $1 AND last_period = 0 AND kind <> 'source_notes'
GROUP BY kind ORDER BY CASE WHEN kind = 'units' THEN 0 ELSE 1 END, kind

-- name: status_inputs
-- For each kind and day: whether the day has it, whether it stops before the day's end, and the
-- kind that leads: demand in a market that has any, or else orders. The days of that kind are
-- listed for every kind that the market has at all.
WITH held AS (
    SELECT kind, day_id, MAX(last_period * period_minutes) AS last_minute FROM dc_current
    WHERE market = $1 AND last_period > 0
    GROUP BY kind, day_id),
leader AS (SELECT COALESCE(MAX(kind), 'orders') AS kind FROM held WHERE kind = 'demand'),
wanted AS (
    SELECT kind, day_id FROM held
    UNION
    SELECT k.kind, h.day_id FROM (SELECT DISTINCT kind FROM held) k, held h, leader m
    WHERE h.kind = m.kind)
SELECT w.kind, d.day, CASE WHEN h.day_id IS NULL THEN 0 ELSE 1 END,
       CASE WHEN h.last_minute < d.period_count * d.period_minutes THEN 1 ELSE 0 END, m.kind
FROM wanted w
CROSS JOIN leader m
JOIN dc_days d ON d.id = w.day_id
LEFT JOIN held h ON h.kind = w.kind AND h.day_id = w.day_id
ORDER BY CASE WHEN w.kind = m.kind THEN 0 ELSE 1 END, w.kind, d.day

-- name: list_runs
SELECT r.run, r.market, r.days, r.first_day, r.last_day,
       CASE WHEN r.stale_days > 0 THEN 'stale'
            WHEN r.failed_days > 0 THEN r.failed_days || ' failed'
            WHEN r.days < (SELECT COUNT(DISTINCT day) FROM dc_current c
                           WHERE c.market = r.market AND c.kind IN ('orders', 'demand'))
                 AND NOT EXISTS (SELECT 1 FROM run_options o WHERE o.run = r.run AND o.value = 'siting'
                                   AND o.name = '--study')
                THEN 'partial'
            ELSE 'complete' END AS state,
       r.created_utc, r.scenario
FROM runs r WHERE r.market = COALESCE($1, r.market) ORDER BY r.run
