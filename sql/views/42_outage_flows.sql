SELECT c.run, c.day, f.period, f.line, f.outage, f.flow_mw, f.shadow_price
FROM dc_cleared c CROSS JOIN dc_outage_flows f
WHERE f.run_id = c.run_id AND f.day_id = c.day_id
