SELECT c.market, c.day, t.link, t.from_bus, t.to_bus, t.limit_mw, NULLIF(t.period, 0) AS for_period,
       t.in_service, t.reverse_limit_mw, t.efficiency, t.tariff
FROM dc_held c CROSS JOIN dc_links t
WHERE t.part_id = c.part_id
