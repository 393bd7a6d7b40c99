SELECT c.run, c.day, f.period, f.line, f.from_location, f.to_location, f.flow_mw, f.shadow_price,
       COALESCE(f.congestion_rent, f.shadow_price * abs(f.flow_mw) * c.period_h) AS congestion_rent,
       COALESCE(f.loss_mw, 0.0) AS loss_mw, COALESCE(f.tariff_paid, 0.0) AS tariff_paid
FROM dc_cleared c CROSS JOIN dc_flows f
WHERE f.run_id = c.run_id AND f.day_id = c.day_id
