SELECT c.market, c.day, t.first_day, t.last_day, t.cap_t, t.region
FROM dc_held c CROSS JOIN dc_emission_caps t
WHERE t.part_id = c.part_id
