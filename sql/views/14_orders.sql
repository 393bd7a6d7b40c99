SELECT c.market, c.day, o.period, o.order_id, o.zone, o.side,
       COALESCE(o.participant, o.order_id) AS participant, o.price, o.price_end, o.quantity_mw,
       o.withdrawn_mw, c.period_minutes
FROM dc_current c CROSS JOIN dc_order_rows o
WHERE o.part_id = c.part_id
