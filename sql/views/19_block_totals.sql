SELECT c.market, c.day, t.period, t.zone, t.side, t.offered_mw, t.matched_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_block_totals t
WHERE t.part_id = c.part_id
