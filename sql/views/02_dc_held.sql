-- The current parts, with the undated ones: their day is null.
SELECT m.name AS market, d.day, COALESCE(p.period_minutes, d.period_minutes) AS period_minutes,
       d.period_count, p.market_id, p.day_id, p.id AS part_id, p.kind, p.basis, p.last_period,
       p.row_count, p.import_id, d.period_minutes AS day_minutes
FROM dc_markets m CROSS JOIN dc_parts p LEFT JOIN dc_days d ON d.id = p.day_id
WHERE p.market_id = m.id AND p.replaced = 0
