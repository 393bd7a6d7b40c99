SELECT c.market, c.day, t.line, t.from_bus, t.to_bus, t.reactance, t.limit_mw, t.emergency_limit_mw,
       t.phase_shift_deg, t.contingency, NULLIF(t.period, 0) AS for_period, t.in_service,
       t.reverse_limit_mw
FROM dc_held c CROSS JOIN dc_lines t
WHERE t.part_id = c.part_id
