SELECT c.market, c.day, NULLIF(t.period, 0) AS for_period, t.interface, t.line, t.limit_mw, t.factor,
       t.reverse_limit_mw, t.penalty
FROM dc_held c CROSS JOIN dc_interfaces t
WHERE t.part_id = c.part_id
