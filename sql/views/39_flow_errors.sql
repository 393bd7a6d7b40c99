-- A flow may be published in either direction, or in both; each is netted along the line.
SELECT c.run, c.day, f.period, f.line, f.from_location, f.to_location, f.flow_mw,
       SUM(CASE WHEN x.from_zone = f.from_location THEN x.flow_mw ELSE -x.flow_mw END)
           AS published_flow_mw,
       f.flow_mw - SUM(CASE WHEN x.from_zone = f.from_location THEN x.flow_mw ELSE -x.flow_mw END)
           AS error_mw
FROM dc_cleared c CROSS JOIN dc_parts part CROSS JOIN dc_published_flows x CROSS JOIN dc_flows f
WHERE part.day_id = c.day_id AND part.kind = 'published_flows' AND part.replaced = 0
  AND x.part_id = part.id AND f.run_id = c.run_id AND f.day_id = c.day_id AND f.period = x.period
  AND ((x.from_zone = f.from_location AND x.to_zone = f.to_location)
       OR (x.from_zone = f.to_location AND x.to_zone = f.from_location))
GROUP BY c.run, c.day, f.period, f.line, f.from_location, f.to_location, f.flow_mw
