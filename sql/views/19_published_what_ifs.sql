SELECT c.market, c.day, t.period, t.location, t.shift_mw, t.price, c.period_minutes
FROM dc_current c CROSS JOIN dc_published_what_ifs t
WHERE t.part_id = c.part_id
