SELECT c.market, c.day, t.order_id, t.zone, t.side, t.participant, t.price, t.first_period,
       t.last_period, t.duration, t.quantity_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_flexible_orders t
WHERE t.part_id = c.part_id
