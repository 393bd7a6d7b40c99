-- Runs and their outcomes.

-- name: find_run
SELECT id, market_id FROM dc_runs WHERE name = $1

-- name: add_run
INSERT INTO dc_runs (id, name, market_id, offered, version, created_utc)
VALUES ($1, $2, $3, $4, $5, $6)

-- name: run_options
SELECT name, value FROM dc_run_options WHERE run_id = $1 ORDER BY name

-- name: run_beginning
SELECT r.id, o.value FROM dc_runs r LEFT JOIN dc_run_options o ON o.run_id = r.id AND o.name = '--from'
WHERE r.name = $1

-- name: add_run_option
INSERT INTO dc_run_options (run_id, name, value) VALUES ($1, $2, $3)

-- name: stale_days
SELECT day_id, day FROM dc_cleared WHERE run_id = $1 AND stale = 1 AND status <> 'failed'
ORDER BY day

-- name: new_parts
SELECT p.kind, i.file
FROM dc_day_parts p JOIN dc_imports i ON i.id = p.import_id
WHERE p.day_id = $2
  AND p.part_id NOT IN (SELECT part_id FROM dc_run_parts WHERE run_id = $1 AND day_id = $2)
ORDER BY p.kind

-- name: changed_look_ahead
SELECT d.day FROM dc_run_look_ahead a JOIN dc_days d ON d.id = a.later_day_id
WHERE a.run_id = $1 AND a.day_id = $2 AND a.input_digest <> d.input_digest ORDER BY d.day

-- name: days_to_clear
SELECT d.id, d.day,
       (SELECT COUNT(*) FROM dc_run_days rd
        WHERE rd.run_id = $2 AND rd.day_id = d.id AND rd.status <> 'failed'),
       (SELECT COUNT(*) FROM dc_parts p
        WHERE p.day_id = d.id AND p.replaced = 0 AND p.aside = 0 AND p.last_period > d.period_count),
       (SELECT COUNT(*) FROM dc_parts p
        WHERE p.day_id = d.id AND p.replaced = 0 AND p.kind = 'capacities'
          AND EXISTS (SELECT 1 FROM dc_capacities t
                      WHERE t.part_id = p.id AND t.ramp_mw_per_h IS NOT NULL))
       + (SELECT COUNT(*) FROM dc_parts p
          WHERE p.day_id = d.id AND p.replaced = 0 AND p.kind = 'net_position_limits'
            AND EXISTS (SELECT 1 FROM dc_net_position_limits t
                        WHERE t.part_id = p.id AND t.ramp_mw_per_h IS NOT NULL))
       + (SELECT COUNT(*) FROM dc_parts p CROSS JOIN dc_net_position_limits t
          WHERE p.market_id = $1 AND p.day_id IS NULL AND p.replaced = 0 AND t.part_id = p.id
            AND t.ramp_mw_per_h IS NOT NULL)
FROM dc_days d
WHERE d.market_id = $1
  AND EXISTS (SELECT 1 FROM dc_parts p
              WHERE p.day_id = d.id AND p.replaced = 0
                AND p.kind IN ('orders', 'blocks', 'flexible_orders', 'complex_orders', 'demand'))
ORDER BY d.day

-- name: finished_day
SELECT carried FROM dc_run_days WHERE run_id = $1 AND day_id = $2 AND status <> 'failed'

-- name: still_current
SELECT d.input_digest FROM dc_runs r, dc_days d WHERE r.id = $1 AND d.id = $2

-- name: delete_failed_day
DELETE FROM dc_run_days WHERE run_id = $1 AND day_id = $2 AND status = 'failed'

-- name: add_run_part
INSERT INTO dc_run_parts (run_id, day_id, part_id) VALUES ($1, $2, $3)

-- name: add_run_look_ahead
INSERT INTO dc_run_look_ahead (run_id, day_id, later_day_id, input_digest) VALUES ($1, $2, $3, $4)

-- name: run_errors
SELECT COUNT(*), COUNT(CASE WHEN exact = 1 THEN 1 END), COUNT(CASE WHEN in_range = 1 THEN 1 END),
       AVG(abs(error)), MAX(abs(error)), COALESCE(AVG(range_width), 0)
FROM price_errors WHERE run = $1 AND pricing = 'marginal'

-- name: delete_run
DELETE FROM dc_runs WHERE name = $1 RETURNING id

-- name: priced_days
SELECT p.day_id FROM dc_pricings p JOIN dc_days d ON d.id = p.day_id
WHERE p.run_id = $1 AND p.pricing = $2 ORDER BY d.day
