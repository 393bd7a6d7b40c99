SELECT run, day, period, order_id, zone, side, participant, offered_mw, accepted_mw, price,
       order_price, order_price_end, withdrawn_mw, period_h, 'simple' AS type, first_period,
       first_period + extra_periods AS last_period
FROM dc_simple_results
UNION ALL
SELECT c.run, c.day, (s.period - 1) / (v.extra_periods + 1) + 1, v.order_id, v.zone, v.side,
       COALESCE(v.participant, v.order_id), s.offered_mw, s.accepted_mw, COALESCE(l.price, z.price),
       s.price, NULL, 0, CAST(c.period_minutes * (v.extra_periods + 1) AS DOUBLE PRECISION) / 60,
       v.type, s.period, s.period + v.extra_periods
FROM dc_cleared c CROSS JOIN dc_order_verdicts v CROSS JOIN dc_step_results s
     CROSS JOIN dc_zone_results z
     LEFT JOIN dc_long_results l
     ON l.run_id = z.run_id AND l.day_id = z.day_id AND l.period = z.period AND l.zone = z.zone
        AND l.extra_periods = v.extra_periods
WHERE v.run_id = c.run_id AND v.day_id = c.day_id
  AND s.run_id = c.run_id AND s.day_id = c.day_id AND s.verdict = v.verdict
  AND z.run_id = c.run_id AND z.day_id = c.day_id AND z.period = s.period AND z.zone = v.zone
