SELECT c.run, c.day, u.period, u.unit, u.committed, u.output_mw, u.bus,
       COALESCE(u.participant, u.unit) AS participant, u.cost, u.startup_cost, u.ramp_price,
       u.stored_mwh, c.period_h, u.commitment_price, u.available_mw, u.co2_t,
       COALESCE(u.spill_mw, 0.0) AS spill_mw, COALESCE(u.simultaneous_mw, 0.0) AS simultaneous_mw
FROM dc_cleared c CROSS JOIN dc_dispatch u
WHERE u.run_id = c.run_id AND u.day_id = c.day_id
