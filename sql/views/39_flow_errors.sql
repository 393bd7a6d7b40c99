-- A flow may be published in either direction, or in both; each is netted along the line. Where the
-- published periods have another length than the day's, the shorter ones are averaged. Parallel
-- lines are added up. They may point either way, so flows are first turned to run from `first_end`.
SELECT run, day, period, CAST(line AS dc_text) AS line, CAST(from_location AS dc_text) AS from_location,
       CAST(to_location AS dc_text) AS to_location, way * flow_mw + 0.0 AS flow_mw,
       way * published_mw + 0.0 AS published_flow_mw, way * (flow_mw - published_mw) + 0.0 AS error_mw
FROM (SELECT run, day, period,
             CASE WHEN COUNT(*) = 1 THEN MIN(line)
                  ELSE MIN(from_location) || '-' || MAX(to_location) END AS line,
             MIN(from_location) AS from_location, MAX(to_location) AS to_location, MAX(way) AS way,
             SUM(way * flow_mw) AS flow_mw, MIN(way * published_mw) AS published_mw
      FROM (SELECT c.run, c.day, MIN(f.period) AS period, f.line, f.from_location, f.to_location,
                   part.period_minutes,
                   CASE WHEN f.from_location < f.to_location THEN 1 ELSE -1 END AS way,
                   CASE WHEN f.from_location < f.to_location THEN f.from_location
                        ELSE f.to_location END AS first_end,
                   CASE WHEN f.from_location < f.to_location THEN f.to_location
                        ELSE f.from_location END AS second_end,
                   AVG(f.flow_mw) AS flow_mw,
                   SUM(CASE WHEN x.from_zone = f.from_location THEN x.flow_mw ELSE -x.flow_mw END)
                   / (COUNT(DISTINCT f.period) * COUNT(DISTINCT x.period)) AS published_mw
            FROM dc_cleared c CROSS JOIN dc_parts part CROSS JOIN dc_published_flows x
                 CROSS JOIN dc_flows f
            WHERE part.day_id = c.day_id AND part.kind = 'published_flows' AND part.replaced = 0
              AND x.part_id = part.id AND f.run_id = c.run_id AND f.day_id = c.day_id
              AND f.period BETWEEN (x.period - 1) * part.period_minutes / c.period_minutes + 1
                               AND (x.period * part.period_minutes - 1) / c.period_minutes + 1
              AND ((x.from_zone = f.from_location AND x.to_zone = f.to_location)
                   OR (x.from_zone = f.to_location AND x.to_zone = f.from_location))
            GROUP BY c.run, c.day, f.line, f.from_location, f.to_location, part.period_minutes,
                     c.period_minutes, (x.period - 1) * part.period_minutes / c.period_minutes
            HAVING COUNT(DISTINCT f.period) * COUNT(DISTINCT x.period) * c.period_minutes
                   >= part.period_minutes
               AND COUNT(DISTINCT x.period) * part.period_minutes >= c.period_minutes) lines
      GROUP BY run, day, period, period_minutes, first_end, second_end) borders
