SELECT c.market, c.day, t.unit, t.bus, t.min_mw, t.max_mw, t.marginal_cost, t.quadratic_cost,
       t.no_load_cost, t.startup_cost, t.min_up_h, t.min_down_h, t.ramp_mw_per_h,
       t.ramp_up_mw_per_h, t.ramp_down_mw_per_h, t.startup_mw, t.shutdown_mw, t.must_run,
       t.renewable, t.initial_on_h, t.initial_mw, t.participant, t.fuel, t.fuel_price,
       NULLIF(t.period, 0) AS for_period, t.shutdown_cost, t.co2_t_per_mwh, t.max_energy_mwh,
       t.ramp_limits_start
FROM dc_held c CROSS JOIN dc_units t
WHERE t.part_id = c.part_id
