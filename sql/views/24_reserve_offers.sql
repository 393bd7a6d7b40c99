SELECT c.market, c.day, t.unit, t.product, t.max_mw, t.price, NULLIF(t.period, 0) AS for_period,
       t.offline_mw
FROM dc_held c CROSS JOIN dc_reserve_offers t
WHERE t.part_id = c.part_id
