SELECT c.market, c.day, t.line, t.from_bus, t.to_bus, t.reactance, t.limit_mw, t.emergency_limit_mw,
       t.phase_shift_deg, t.contingency
FROM dc_held c CROSS JOIN dc_lines t
WHERE t.part_id = c.part_id
