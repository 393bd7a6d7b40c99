SELECT c.market, c.day, t.unit, t.bus, t.charge_mw, t.discharge_mw, t.capacity_mwh,
       t.charge_efficiency, t.discharge_efficiency, t.discharge_cost, t.initial_mwh, t.final_mwh,
       t.participant, NULLIF(t.period, 0) AS for_period, t.standing_loss, t.in_service, t.charge_cost,
       t.min_mwh, t.cyclic, t.simultaneous
FROM dc_held c CROSS JOIN dc_storage t
WHERE t.part_id = c.part_id
