-- The parts that a replay would use today.
SELECT m.name AS market, d.day, COALESCE(p.period_minutes, d.period_minutes) AS period_minutes,
       d.market_id, p.day_id, p.id AS part_id, p.kind, p.basis, p.last_period, p.row_count,
       p.import_id
FROM dc_markets m CROSS JOIN dc_days d CROSS JOIN dc_parts p
WHERE d.market_id = m.id AND p.day_id = d.id AND p.replaced = 0
