-- Loading a day.

-- name: day_head
SELECT d.day, d.period_minutes, d.input_digest, d.period_count FROM dc_days d WHERE d.id = $1

-- name: day_id
SELECT id FROM dc_days WHERE market_id = $1 AND day = $2

-- name: pool_kinds
SELECT DISTINCT kind FROM dc_parts
WHERE market_id = $1 AND replaced = 0 AND kind IN ('units', 'demand') ORDER BY kind DESC

-- name: day_parts
-- $2: clear as offered, which leaves out the flows that were read off matched rows.
SELECT part_id, kind, basis, last_period, period_minutes, dated FROM dc_day_parts
WHERE day_id = $1 AND NOT ($2 = 1 AND kind = 'border_flows' AND basis = 'matched')
ORDER BY dated DESC, digest

-- name: aside_parts
-- Those of day $1 in market $2 that a study may want, likewise.
SELECT id, kind, basis, 0, period_minutes, dated FROM (
    SELECT p.*, 1 AS dated FROM dc_parts p WHERE p.day_id = $1
    UNION ALL
    SELECT p.*, 0 FROM dc_parts p WHERE p.market_id = $2 AND p.day_id IS NULL) p
WHERE replaced = 0 AND aside = 1 ORDER BY dated DESC, digest

-- name: earlier_days
-- The last $3 like day $1 before it that have a part of kind $2, or if that is '', orders or demand.
SELECT e.id FROM dc_days d CROSS JOIN dc_days e
WHERE d.id = $1 AND e.market_id = d.market_id AND e.day < d.day
  AND e.period_minutes = d.period_minutes
  AND EXISTS (SELECT 1 FROM dc_parts p WHERE p.day_id = e.id AND p.replaced = 0
              AND (p.kind = $2 OR ($2 = '' AND p.kind IN ('orders', 'demand'))))
ORDER BY e.day DESC LIMIT $3

-- name: run_day_parts
-- Those that day $1 of run $2 was built on, likewise.
SELECT p.id, p.kind, p.basis, p.last_period, p.period_minutes,
       CASE WHEN p.day_id IS NULL THEN 0 ELSE 1 END AS dated
FROM dc_run_parts rp CROSS JOIN dc_parts p
WHERE rp.run_id = $2 AND rp.day_id = $1 AND p.id = rp.part_id
ORDER BY dated DESC, p.digest

-- name: part_curves
-- $2: with the orders' own names.
SELECT period, zone, side, prices, price_ends, quantities_mw, withdrawals_mw, curve,
       CASE WHEN $2 = 1 THEN order_ids END, participants
FROM dc_curves WHERE part_id = $1 ORDER BY curve

-- name: part_orders
-- The columns are the fields of the kind, in their order.
SELECT period, zone, side, price, quantity_mw, price_end, source_id, participant,
       NULLIF(withdrawn_mw, 0)
FROM dc_order_rows WHERE part_id = $1
