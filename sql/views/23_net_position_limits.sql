SELECT c.market, c.day, NULLIF(t.period, 0) AS period, t.zone, t.min_mw, t.max_mw, t.ramp_mw_per_h,
       CASE WHEN t.period > 0 THEN c.period_minutes END AS period_minutes
FROM dc_held c CROSS JOIN dc_net_position_limits t
WHERE t.part_id = c.part_id
