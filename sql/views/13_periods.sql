SELECT m.name AS market, d.day, p.period, p.start_utc, d.period_minutes
FROM dc_markets m CROSS JOIN dc_days d CROSS JOIN dc_periods p
WHERE d.market_id = m.id AND p.day_id = d.id
