-- The parts of each party's surplus at marginal prices, on either side of a pair.
SELECT c.run, c.against, c.day, c.own, 'sellers' AS party, z.zone AS name,
       z.price * z.sold_mw * c.period_h - z.sale_cost AS surplus
FROM dc_paired_sides c CROSS JOIN dc_zone_results z
WHERE z.run_id = c.run_id AND z.day_id = c.day_id AND z.repeated = 0 AND z.sold_mw > 0
UNION ALL
SELECT c.run, c.against, c.day, c.own, 'buyers', z.zone,
       z.purchase_value - z.price * z.bought_mw * c.period_h
FROM dc_paired_sides c CROSS JOIN dc_zone_results z
WHERE z.run_id = c.run_id AND z.day_id = c.day_id AND z.repeated = 0 AND z.bought_mw > 0
UNION ALL
SELECT c.run, c.against, c.day, c.own, 'units', COALESCE(s.technology, 'other'),
       s.energy_revenue + s.reserve_revenue - s.cost
FROM dc_paired_sides c CROSS JOIN dc_run_days d CROSS JOIN dc_statements s
WHERE d.run_id = c.run_id AND d.day_id = c.day_id AND d.horizon_cost IS NOT NULL
  AND s.run_id = c.run_id AND s.day_id = c.day_id AND s.pricing = 'marginal'
UNION ALL
SELECT c.run, c.against, c.day, c.own, 'network', 'congestion rent', p.congestion_rent
FROM dc_paired_sides c CROSS JOIN dc_pricings p
WHERE p.run_id = c.run_id AND p.day_id = c.day_id AND p.pricing = 'marginal'
UNION ALL
SELECT c.run, c.against, c.day, c.own, 'network', 'tariffs', -f.tariff_paid
FROM dc_paired_sides c CROSS JOIN dc_flows f
WHERE f.run_id = c.run_id AND f.day_id = c.day_id AND f.tariff_paid <> 0
UNION ALL
SELECT c.run, c.against, c.day, c.own, 'buyers', 'fixed demand',
       COALESCE((SELECT SUM(z.price * z.bought_mw) FROM dc_zone_results z
                 WHERE z.run_id = c.run_id AND z.day_id = c.day_id), 0) * c.period_h
       - p.load_payment
FROM dc_paired_sides c CROSS JOIN dc_run_days d CROSS JOIN dc_pricings p
WHERE d.run_id = c.run_id AND d.day_id = c.day_id AND d.horizon_cost IS NOT NULL
  AND p.run_id = c.run_id AND p.day_id = c.day_id AND p.pricing = 'marginal'
