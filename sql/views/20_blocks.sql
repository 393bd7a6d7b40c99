SELECT c.market, c.day, t.order_id, t.zone, t.side, t.participant, t.price, t.first_period,
       t.last_period, t.quantity_mw, t.min_ratio, t.parent, t.exclusive_group, t.published_status,
       c.period_minutes
FROM dc_current c CROSS JOIN dc_blocks t
WHERE t.part_id = c.part_id
