-- What the files of one format have given a market.

-- name: format_days
-- The days for which market $1 holds rows in format $2, each with a file and its period length.
SELECT d.day, MIN(i.file), d.period_minutes
FROM dc_imports i JOIN dc_parts p ON p.import_id = i.id JOIN dc_days d ON d.id = p.day_id
WHERE i.market_id = $1 AND i.format = $2 AND p.replaced = 0
GROUP BY d.day, d.period_minutes ORDER BY d.day

-- name: border_flow_parts
-- Those of market $1 and day $2, in format $3, that have a flow with the external zone $4.
SELECT p.id
FROM dc_days d JOIN dc_parts p ON p.day_id = d.id JOIN dc_imports i ON i.id = p.import_id
WHERE d.market_id = $1 AND d.day = $2 AND p.kind = 'border_flows' AND p.replaced = 0
  AND i.format = $3
  AND EXISTS (SELECT 1 FROM dc_border_flows b WHERE b.part_id = p.id AND b.external_zone = $4)
ORDER BY p.id
