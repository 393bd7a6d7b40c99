-- A row for each curve of simple orders that a run's day was cleared from, for each order that its
-- scenario added, and for each step of its other orders, under each pricing rule. A curve has the
-- key of its orders; the others have the order itself. `period` counts in the row's own `minutes`;
-- first_period and extra_periods count in the day's periods.
SELECT c.run, c.day, c.run_id, c.day_id, c.pricing, c.offered, c.price_floor, c.price_cap,
       c.edits_single_orders, c.has_totals AS is_money_stored, CAST('simple' AS dc_text) AS type,
       v.zone, v.side, v.period, p.period_minutes AS minutes,
       (v.period - 1) * (p.period_minutes / c.period_minutes) + 1 AS first_period,
       p.period_minutes / c.period_minutes - 1 AS extra_periods, v.part_id, v.curve,
       CAST(NULL AS dc_text) AS order_id, CAST(NULL AS dc_text) AS participant,
       CAST(NULL AS DOUBLE PRECISION) AS order_price, CAST(NULL AS DOUBLE PRECISION) AS offered_mw,
       CAST(NULL AS DOUBLE PRECISION) AS stored_accepted_mw
FROM dc_cleared_rules c CROSS JOIN dc_run_parts rp CROSS JOIN dc_parts p CROSS JOIN dc_curves v
WHERE rp.run_id = c.run_id AND rp.day_id = c.day_id AND p.id = rp.part_id AND v.part_id = rp.part_id
UNION ALL
SELECT c.run, c.day, c.run_id, c.day_id, c.pricing, c.offered, c.price_floor, c.price_cap,
       0, c.has_totals, CAST('simple' AS dc_text), a.zone, a.side, a.period, c.period_minutes,
       a.period, CAST(0 AS BIGINT), CAST(NULL AS BIGINT), CAST(NULL AS BIGINT), a.order_id,
       a.participant, a.price, a.quantity_mw, CAST(NULL AS DOUBLE PRECISION)
FROM dc_cleared_rules c CROSS JOIN dc_added_orders a
WHERE a.run_id = c.run_id AND a.day_id = c.day_id
UNION ALL
SELECT c.run, c.day, c.run_id, c.day_id, c.pricing, c.offered, c.price_floor, c.price_cap,
       0, 1, v.type, v.zone, v.side, (s.period - 1) / (v.extra_periods + 1) + 1,
       c.period_minutes * (v.extra_periods + 1), s.period, v.extra_periods, CAST(NULL AS BIGINT),
       CAST(NULL AS BIGINT), v.order_id, v.participant, s.price, s.offered_mw, s.accepted_mw
FROM dc_cleared_rules c CROSS JOIN dc_order_verdicts v CROSS JOIN dc_step_results s
WHERE v.run_id = c.run_id AND v.day_id = c.day_id
  AND s.run_id = c.run_id AND s.day_id = c.day_id AND s.verdict = v.verdict
