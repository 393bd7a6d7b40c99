SELECT c.market, c.day, t.product, t.direction, t.region, t.response_minutes,
       NULLIF(t.period, 0) AS for_period, t.offline, t.counts_toward
FROM dc_held c CROSS JOIN dc_reserve_products t
WHERE t.part_id = c.part_id
