-- The current parts that each day is cleared from: its own, and its market's undated ones.
SELECT p.day_id, p.id AS part_id, p.kind, p.basis, p.last_period, p.digest, p.import_id, 1 AS dated,
       p.period_minutes
FROM dc_parts p
WHERE p.day_id IS NOT NULL AND p.replaced = 0 AND p.aside = 0
UNION ALL
SELECT d.id, p.id, p.kind, p.basis, p.last_period, p.digest, p.import_id, 0, p.period_minutes
FROM dc_days d CROSS JOIN dc_parts p
WHERE p.market_id = d.market_id AND p.day_id IS NULL AND p.replaced = 0 AND p.aside = 0
