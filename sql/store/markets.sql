-- Markets and their imported inputs.

-- name: markets
SELECT id, name, source, declared, timezone, currency, period_minutes, price_floor, price_cap, rule,
       price_pick, shortage_penalty, surplus_penalty, reserve_penalty, overload_penalty,
       exclusive_groups, curtailment, carbon_price, nonconvex_curves
FROM dc_markets ORDER BY name

-- name: save_market
INSERT INTO dc_markets (id, name, source, declared, timezone, currency, period_minutes, price_floor,
                        price_cap, rule, price_pick, shortage_penalty, surplus_penalty,
                        reserve_penalty, overload_penalty, exclusive_groups, curtailment,
                        carbon_price, nonconvex_curves)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19)
ON CONFLICT (id) DO UPDATE
SET declared = $4, timezone = $5, currency = $6, period_minutes = $7, price_floor = $8,
    price_cap = $9, rule = $10, price_pick = $11, shortage_penalty = $12, surplus_penalty = $13,
    reserve_penalty = $14, overload_penalty = $15, exclusive_groups = $16, curtailment = $17,
    carbon_price = $18, nonconvex_curves = $19

-- name: locations
SELECT name FROM dc_locations WHERE market_id = $1

-- name: add_location
INSERT INTO dc_locations (market_id, name) VALUES ($1, $2) ON CONFLICT DO NOTHING

-- name: find_import
SELECT id FROM dc_imports WHERE market_id = $1 AND sha256 = $2

-- name: markets_of_file
SELECT DISTINCT market FROM imports WHERE file = $1

-- name: add_import
INSERT INTO dc_imports (id, market_id, file, sha256, bytes, format, imported_utc)
VALUES ($1, $2, $3, $4, $5, $6, $7)

-- name: find_day
SELECT d.id, d.period_minutes, (SELECT COUNT(*) FROM dc_periods e WHERE e.day_id = d.id)
FROM dc_days d WHERE d.market_id = $1 AND d.day = $2

-- name: day_lengths
SELECT DISTINCT kind, period_minutes, aside FROM dc_parts
WHERE day_id = $1 AND period_minutes IS NOT NULL ORDER BY period_minutes, kind

-- name: day_runs
SELECT r.name FROM dc_days d CROSS JOIN dc_runs r CROSS JOIN dc_run_days rd
WHERE d.id = $1 AND r.market_id = d.market_id AND rd.run_id = r.id AND rd.day_id = d.id
  AND rd.status <> 'failed'
ORDER BY r.name

-- name: days_too_short
-- The days that have lost the parts with their shortest periods, and the length that is left.
SELECT m.name, d.id, d.day, s.minutes
FROM (SELECT day_id, COALESCE(MIN(CASE WHEN aside = 0 THEN period_minutes END),
                              MIN(period_minutes)) AS minutes
      FROM dc_parts WHERE period_minutes IS NOT NULL GROUP BY day_id) s
     CROSS JOIN dc_days d CROSS JOIN dc_markets m
WHERE d.id = s.day_id AND m.id = d.market_id AND s.minutes > d.period_minutes

-- name: set_part_lengths
UPDATE dc_parts SET period_minutes = $2 WHERE day_id = $1 AND period_minutes IS NOT NULL

-- name: set_undated_part_lengths
UPDATE dc_parts SET period_minutes = $2
WHERE market_id = $1 AND day_id IS NULL AND period_minutes = $3

-- name: save_day
INSERT INTO dc_days (id, market_id, day, period_minutes, period_count, input_digest)
VALUES ($1, $2, $3, $4, $5, '')
ON CONFLICT (id) DO UPDATE SET period_minutes = $4, period_count = $5

-- name: delete_periods
DELETE FROM dc_periods WHERE day_id = $1

-- name: market_days
-- With the last of the day's periods that has data, and the number of its parts of another length.
SELECT d.id, d.day, d.period_minutes,
       MAX((p.last_period * p.period_minutes + d.period_minutes - 1) / d.period_minutes),
       d.period_count, COUNT(CASE WHEN p.period_minutes <> d.period_minutes THEN 1 END)
FROM dc_days d LEFT JOIN dc_parts p ON p.day_id = d.id
WHERE d.market_id = $1
GROUP BY d.id, d.day, d.period_minutes, d.period_count ORDER BY d.day

-- name: day_digests
-- With a part's length where that is not the day's.
SELECT p.digest, p.dated, NULLIF(p.period_minutes, d.period_minutes)
FROM dc_days d CROSS JOIN dc_day_parts p
WHERE d.id = $1 AND p.day_id = $1 ORDER BY p.dated, p.digest, p.period_minutes

-- name: set_day_digest
UPDATE dc_days SET input_digest = $2 WHERE id = $1

-- name: rival_parts
SELECT p.id, p.digest, p.first_period, p.last_period, p.places, i.file, i.format, p.period_minutes
FROM dc_parts p JOIN dc_imports i ON i.id = p.import_id
WHERE p.day_id = $1 AND p.kind = $2 AND p.replaced = 0 ORDER BY p.id

-- name: undated_rival_parts
SELECT p.id, p.digest, p.first_period, p.last_period, p.places, i.file, i.format, p.period_minutes
FROM dc_parts p JOIN dc_imports i ON i.id = p.import_id
WHERE p.market_id = $1 AND p.day_id IS NULL AND p.kind = $2 AND p.replaced = 0 ORDER BY p.id

-- name: defining_parts
-- The parts that give names to a pool's things: the undated ones, then those of days $2 to $3.
SELECT id, kind, 0 AS dated FROM dc_parts
WHERE market_id = $1 AND day_id IS NULL AND replaced = 0
  AND kind IN ('buses', 'lines', 'links', 'units', 'storage', 'reserve_products')
UNION ALL
SELECT part_id, kind, 1 FROM dc_current
WHERE market_id = $1 AND day BETWEEN $2 AND $3
  AND kind IN ('buses', 'lines', 'links', 'units', 'storage', 'reserve_products')
ORDER BY dated

-- name: add_part
INSERT INTO dc_parts (id, day_id, import_id, kind, aside, replaced, basis, first_period,
                      last_period, row_count, digest, places, market_id, period_minutes)
VALUES ($1, $2, $3, $4, $5, 0, $6, $7, $8, $9, $10, $11, $12, $13)

-- name: set_part_replaced
UPDATE dc_parts SET replaced = $2 WHERE id = $1 RETURNING day_id

-- name: successor_parts
SELECT n.id FROM dc_parts p JOIN dc_parts n ON n.market_id = p.market_id
WHERE p.id = $1 AND n.id > p.id AND n.kind = p.kind
  AND COALESCE(n.day_id, 0) = COALESCE(p.day_id, 0)

-- name: held_parts
SELECT h.part_id, h.kind, h.day, i.file, h.row_count
FROM dc_held h JOIN dc_imports i ON i.id = h.import_id
WHERE h.market_id = $1 ORDER BY i.file, h.part_id

-- name: reading_parts
SELECT part_id FROM dc_readings WHERE fingerprint = $1 AND holds_rows = 1

-- name: add_reading_part
INSERT INTO dc_readings (fingerprint, part_id, holds_rows) VALUES ($1, $2, 1) ON CONFLICT DO NOTHING

-- name: add_reading_terms
-- Some sources' orders are read with the terms that another file gave for their day.
INSERT INTO dc_readings (fingerprint, part_id, holds_rows)
SELECT r.fingerprint, t.id, 0 FROM dc_readings r CROSS JOIN dc_parts p CROSS JOIN dc_parts t
WHERE r.fingerprint = $1 AND p.id = r.part_id AND t.day_id = p.day_id AND t.kind = 'order_terms'
  AND t.replaced = 0
ON CONFLICT DO NOTHING

-- name: forget_readings
DELETE FROM dc_readings WHERE fingerprint IN (SELECT fingerprint FROM dc_readings WHERE part_id = $1)

-- name: reading_context
-- The parts that a file's names are looked up in.
SELECT digest FROM dc_parts
WHERE market_id = $1 AND replaced = 0
  AND kind IN ('source_notes', 'buses', 'lines', 'links', 'units', 'storage', 'reserve_products')
ORDER BY id

-- name: sibling_parts
SELECT s.id, s.day_id FROM dc_parts p JOIN dc_parts s ON s.import_id = p.import_id
WHERE p.id = $1 AND COALESCE(s.day_id, 0) = COALESCE(p.day_id, 0) AND s.replaced = 0

-- name: parts_of_file
SELECT p.id, p.kind, COALESCE(d.day, 'every day'), i.format
FROM dc_imports i CROSS JOIN dc_parts p LEFT JOIN dc_days d ON d.id = p.day_id
WHERE i.market_id = $1 AND i.file = $2 AND p.import_id = i.id AND p.replaced = 0
ORDER BY 3, p.kind

-- name: exported_parts
-- The bases sort by how much of the exchange's result they hold, and a day has its parts' highest.
-- The fifth column is null unless the part is of an over-long day.
SELECT part_id, day, period_minutes, MAX(basis) OVER (PARTITION BY day),
       CASE WHEN last_period * period_minutes > period_count * day_minutes THEN last_period END,
       last_period
FROM dc_held WHERE market_id = $1 AND kind = $2
ORDER BY COALESCE(day, ''), part_id

-- name: order_terms_part
SELECT part_id FROM dc_current WHERE market_id = $1 AND day = $2 AND kind = 'order_terms'

-- name: drop_unused_parts
DELETE FROM dc_parts
WHERE replaced = 1 AND NOT EXISTS (SELECT 1 FROM dc_run_parts rp WHERE rp.part_id = dc_parts.id)

-- name: drop_empty_days
DELETE FROM dc_days
WHERE NOT EXISTS (SELECT 1 FROM dc_parts p WHERE p.day_id = dc_days.id)
  AND NOT EXISTS (SELECT 1 FROM dc_run_days rd WHERE rd.day_id = dc_days.id)
  AND NOT EXISTS (SELECT 1 FROM dc_run_look_ahead a WHERE a.later_day_id = dc_days.id)

-- name: drop_empty_import
DELETE FROM dc_imports WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM dc_parts WHERE import_id = $1)

-- name: stale_days_of_run
SELECT day FROM dc_cleared WHERE run = $1 AND stale = 1 AND status <> 'failed'

-- name: stale_runs
SELECT run, COUNT(*) FROM dc_cleared WHERE market = $1 AND stale = 1 AND status <> 'failed'
GROUP BY run ORDER BY run

-- name: market_runs
SELECT name FROM dc_runs WHERE market_id = $1 ORDER BY name

-- name: delete_market_runs
DELETE FROM dc_runs WHERE market_id = $1

-- name: delete_market
DELETE FROM dc_markets WHERE id = $1
