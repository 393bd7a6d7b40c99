-- Warnings, and the checks of a whole market that raise some of them.

-- name: add_warning
INSERT INTO dc_warnings (market, cause, file, first_day, last_day, message, sha256)
VALUES ($1, $2, $3, $4, $5, $6, $7)

-- name: add_part_warning
INSERT INTO dc_warnings (market, cause, file, first_day, last_day, message, part_id)
SELECT m.name, 'content', CAST($2 AS TEXT), d.day, d.day, CAST($3 AS TEXT), p.id
FROM dc_parts p JOIN dc_markets m ON m.id = p.market_id LEFT JOIN dc_days d ON d.id = p.day_id
WHERE p.id = $1

-- name: delete_part_warnings
DELETE FROM dc_warnings WHERE part_id = $1

-- name: check_warnings
SELECT message FROM dc_warnings WHERE market = $1 AND cause IN ('name', 'series')

-- name: delete_check_warnings
DELETE FROM dc_warnings WHERE market = $1 AND cause IN ('name', 'series')

-- name: delete_market_warnings
DELETE FROM dc_warnings WHERE market = $1

-- name: refusals
SELECT market, file, sha256 FROM dc_warnings WHERE cause = 'refusal'

-- name: delete_refusal
DELETE FROM dc_warnings WHERE cause = 'refusal' AND market = $1 AND file = $2

-- name: market_warnings
SELECT file || ': ' || message FROM dc_standing_warnings WHERE market = $1
ORDER BY CASE WHEN cause = 'refusal' THEN 0 ELSE 1 END, file, first_day, message

-- name: delete_run_warnings
DELETE FROM dc_run_warnings WHERE run_id = $1

-- name: add_run_warnings
-- Those of market $2 that concern a day from $3 to $4.
INSERT INTO dc_run_warnings (run_id, cause, file, first_day, last_day, message)
SELECT CAST($1 AS BIGINT), cause, file, first_day, last_day, message FROM dc_standing_warnings
WHERE market = $2 AND (first_day IS NULL OR (last_day >= $3 AND first_day <= $4))

-- name: recorded_run_warnings
SELECT file || ': ' || message FROM dc_run_warnings WHERE run_id = $1
ORDER BY CASE WHEN cause = 'refusal' THEN 0 ELSE 1 END, file, first_day, message

-- name: report_warnings
SELECT file || ': ' || message FROM dc_warned_runs WHERE run_id = $1
ORDER BY CASE WHEN cause = 'refusal' THEN 0 ELSE 1 END, file, first_day, message

-- name: name_uses
-- For each name: what it is the name of, the role that some rows give it, their number, and a file.
-- Parts of one kind with the same places have the same names, so one stands for them all.
WITH sample AS (
    SELECT MIN(id) AS id, COUNT(*) AS weight FROM dc_parts
    WHERE market_id = $1 AND replaced = 0
    GROUP BY kind, CASE WHEN day_id IS NULL THEN 0 ELSE 1 END,
             CASE WHEN last_period = 0 OR (places = '' AND kind <> 'orders') THEN digest
                  ELSE places END),
s AS (
    SELECT p.id, sample.weight, i.file,
           CASE WHEN p.day_id IS NULL THEN 'defined' ELSE 'mentioned' END AS standing
    FROM sample JOIN dc_parts p ON p.id = sample.id JOIN dc_imports i ON i.id = p.import_id),
uses (thing, name, role, weight, file) AS (
    SELECT 'zone', zone, 'defined', weight, file FROM s CROSS JOIN dc_curves WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'defined', weight, file FROM s CROSS JOIN dc_blocks WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'defined', weight, file
    FROM s CROSS JOIN dc_flexible_orders WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'defined', weight, file
    FROM s CROSS JOIN dc_complex_orders WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'defined', weight, file
    FROM s CROSS JOIN dc_border_flows WHERE part_id = id
    UNION ALL
    SELECT 'zone', from_zone, 'linked', weight, file
    FROM s CROSS JOIN dc_capacities WHERE part_id = id
    UNION ALL
    SELECT 'zone', to_zone, 'linked', weight, file FROM s CROSS JOIN dc_capacities WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'linked', weight, file FROM s CROSS JOIN dc_flow_limits WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'mentioned', weight, file FROM s CROSS JOIN dc_zones WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'mentioned', weight, file
    FROM s CROSS JOIN dc_net_position_limits WHERE part_id = id
    UNION ALL
    SELECT 'zone', area, 'declared', weight, file FROM s CROSS JOIN dc_zone_areas WHERE part_id = id
    UNION ALL
    SELECT 'zone', zone, 'mentioned', weight, file FROM s CROSS JOIN dc_zone_areas WHERE part_id = id
    UNION ALL
    SELECT 'zone', location, 'mentioned', weight, file
    FROM s CROSS JOIN dc_published_prices WHERE part_id = id
    UNION ALL
    SELECT 'zone', from_zone, 'mentioned', weight, file
    FROM s CROSS JOIN dc_published_flows WHERE part_id = id
    UNION ALL
    SELECT 'zone', to_zone, 'mentioned', weight, file
    FROM s CROSS JOIN dc_published_flows WHERE part_id = id
    UNION ALL
    SELECT 'zone', bus, 'defined', weight, file FROM s CROSS JOIN dc_demand WHERE part_id = id
    UNION ALL
    SELECT 'zone', bus, 'defined', weight, file FROM s CROSS JOIN dc_units WHERE part_id = id
    UNION ALL
    SELECT 'zone', bus, 'defined', weight, file FROM s CROSS JOIN dc_storage WHERE part_id = id
    UNION ALL
    SELECT 'zone', bus, 'declared', weight, file FROM s CROSS JOIN dc_buses WHERE part_id = id
    UNION ALL
    SELECT 'zone', from_bus, 'linked', weight, file FROM s CROSS JOIN dc_lines WHERE part_id = id
    UNION ALL
    SELECT 'zone', to_bus, 'linked', weight, file FROM s CROSS JOIN dc_lines WHERE part_id = id
    UNION ALL
    SELECT 'zone', from_bus, 'linked', weight, file FROM s CROSS JOIN dc_links WHERE part_id = id
    UNION ALL
    SELECT 'zone', to_bus, 'linked', weight, file FROM s CROSS JOIN dc_links WHERE part_id = id
    UNION ALL
    SELECT 'region', region, 'defined', weight, file
    FROM s CROSS JOIN dc_buses WHERE part_id = id AND region IS NOT NULL
    UNION ALL
    SELECT 'unit', unit, standing, 1, file FROM s CROSS JOIN dc_units WHERE part_id = id
    UNION ALL
    SELECT 'unit', unit, standing, 1, file FROM s CROSS JOIN dc_storage WHERE part_id = id
    UNION ALL
    SELECT 'line', line, standing, 1, file FROM s CROSS JOIN dc_lines WHERE part_id = id
    UNION ALL
    SELECT 'line', link, standing, 1, file FROM s CROSS JOIN dc_links WHERE part_id = id
    UNION ALL
    SELECT 'product', product, standing, 1, file
    FROM s CROSS JOIN dc_reserve_products WHERE part_id = id)
SELECT thing, name, role, CAST(SUM(weight) AS BIGINT), MIN(file) FROM uses
GROUP BY thing, name, role ORDER BY thing, name, role

-- name: series_days
-- The days that have a pool's series, and the last period of each one's demand.
SELECT day_id, day, COALESCE(MAX(CASE WHEN kind = 'demand' THEN last_period END), 0)
FROM dc_current WHERE market_id = $1 AND kind IN ('demand', 'availability', 'reserve_requirements')
GROUP BY day_id, day ORDER BY day

-- name: day_renewables
-- Of market $1 on day $2, whose own row of a unit takes the place of the undated one.
WITH today AS (
    SELECT t.unit, t.renewable, 1 AS dated FROM dc_parts p CROSS JOIN dc_units t
    WHERE p.day_id = $2 AND p.kind = 'units' AND p.replaced = 0 AND t.part_id = p.id
    UNION ALL
    SELECT t.unit, t.renewable, 0 FROM dc_parts p CROSS JOIN dc_units t
    WHERE p.market_id = $1 AND p.day_id IS NULL AND p.kind = 'units' AND p.replaced = 0
      AND t.part_id = p.id AND t.renewable = 1)
SELECT unit FROM today GROUP BY unit
HAVING MAX(CASE WHEN dated = 1 AND COALESCE(renewable, 0) = 0 THEN 1 ELSE 0 END) = 0 ORDER BY unit
