SELECT c.run, c.day, v.order_id, v.accepted_ratio, v.first_period, v.surplus,
       CASE WHEN v.loss > 0 THEN 'accepted' WHEN v.missed > 0 THEN 'rejected' END AS paradox,
       v.type, v.zone, v.side, COALESCE(v.participant, v.order_id) AS participant, v.accepted,
       v.loss AS make_whole, v.missed AS missed_surplus, v.reason, v.published_status
FROM dc_cleared c CROSS JOIN dc_order_verdicts v
WHERE v.run_id = c.run_id AND v.day_id = c.day_id
