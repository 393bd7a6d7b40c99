SELECT c.market, c.day, t.period, t.order_id, t.zone, t.side, t.participant, t.type, t.price,
       t.quantity_mw, t.min_mw, t.scheduled_stop, t.fixed_term, t.variable_term, t.ramp_up_mw_per_h,
       t.ramp_down_mw_per_h, c.period_minutes
FROM dc_current c CROSS JOIN dc_complex_orders t
WHERE t.part_id = c.part_id
